"""Pydantic's models, attrs, dataclasses, and the properties and wrappers of other packages."""

import dataclasses
import functools
from typing import Callable, NamedTuple

import attr
import attrs
from asgiref.sync import async_to_sync
from django.utils.functional import cached_property, classproperty
from pydantic import BaseModel, ConfigDict, Field, computed_field, field_validator, model_validator
from pydantic import validate_call
from pydantic.alias_generators import to_camel

from marks import sink, source


class Job(BaseModel):
    command: str
    tool: str = "ls"

    def run(self):
        sink(self.command)  # flow
        sink(self.tool)  # no flow

    def check(self):
        sink(self.command)  # flow


class Order(BaseModel):
    model_config = ConfigDict(extra="allow")
    first: Job | None = None
    jobs: list[Job] = []
    user_name: str = Field("a", alias="userName")


class Camel(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel)
    user_name: str


def case_parsing():
    Job.model_validate({"command": source(), "tool": "ls"}).run()
    sink(Job.model_validate_json('{"command": "%s"}' % source()).command)  # flow
    sink(Job.model_validate(Job(command=source())).command)  # flow
    sink(Job.model_construct(command=source()).tool)  # no flow
    changed = Job(command="a").model_copy(update={"command": source()})
    sink(changed.command)  # flow
    sink(changed.tool)  # no flow


def case_fields():
    sink(Order(userName=source()).user_name)  # flow
    sink(Order(userName=source()).jobs)  # no flow
    sink(Order(other=source()).other)  # flow
    sink(Order(first={"command": source()}).first.command)  # flow
    sink(Order(first={"command": source()}).first.tool)  # no flow
    sink(Order(jobs=[{"command": source()}]).jobs[0].command)  # flow
    for job in Order(jobs=[{"command": source()}]).jobs:
        job.check()
    sink(Camel(**{"userName": source()}).user_name)  # flow


def case_dumps():
    job = Job(command=source())
    sink(job.model_dump()["command"], job.model_dump(include={"command"}))  # flow
    sink(job.model_dump()["tool"], job.model_dump(exclude={"command"}))  # no flow
    sink(job.model_dump(include={"tool"}))  # no flow
    sink(Order(first=job).model_dump()["first"]["command"])  # flow
    sink(Order(first=job).model_dump()["first"]["tool"])  # no flow
    sink(Order(userName=source()).model_dump(by_alias=True)["userName"])  # flow
    sink(Order(other=source()).model_dump()["other"])  # flow


class Checked(BaseModel):
    name: str
    blanked: str = ""
    command: str = ""
    copied: str = ""
    _path: str = ""

    @field_validator("name")
    @classmethod
    def look(cls, value):
        sink(value)  # flow
        return value

    @field_validator("blanked")
    @classmethod
    def blank(cls, value):
        return "a"

    @model_validator(mode="before")
    @classmethod
    def prepare(cls, data):
        return {**data, "copied": data["name"]}

    @model_validator(mode="after")
    def fill(self):
        self.command = "ls " + self.name
        return self

    def model_post_init(self, context):
        self._path = self.name

    @computed_field
    @property
    def label(self) -> str:
        return self.name


def case_validators():
    checked = Checked(name=source(), blanked=source())
    sink(checked.command)  # flow
    sink(checked.copied)  # flow
    sink(checked._path)  # flow
    sink(checked.label)  # flow
    sink(checked.blanked)  # no flow


@attr.s
class Pair:
    left = attr.ib()
    right = attr.ib()


@attrs.define
class Task:
    _command: str
    name: str = attrs.field()
    label: str = attrs.field()

    @name.validator
    def _look(self, attribute, value):
        sink(value)  # flow

    @label.default
    def _label(self):
        return self.name


def case_attrs():
    sink(attr.evolve(Pair("a", source()), left="b").right)  # flow
    sink(attr.evolve(Pair("a", source()), left="b").left)  # no flow
    sink(Task(command=source(), name="a")._command)  # flow
    sink(Task(command=source(), name="a").label)  # no flow
    sink(Task("a", source()).label)  # flow


def deliver(first, second):
    sink(first)  # flow
    sink(second)  # no flow


@dataclasses.dataclass
class Service:
    send: Callable = deliver


def finish(self):
    self.copied = self.text


@dataclasses.dataclass
class Finished:
    text: str
    __post_init__ = finish


def case_a_hook_that_is_assigned():
    sink(Finished(source()).copied)  # flow


class Route(NamedTuple):
    send: Callable = deliver


def case_a_function_as_a_default():
    Service().send(source(), "a")
    Route().send(source(), "a")


class Page:
    @cached_property
    def term(self):
        return source()

    @classproperty
    def title(cls):
        return source()


@functools.partial(dataclasses.dataclass, frozen=True)
class Frozen:
    first: str
    second: str


def show(first, second):
    sink(first)  # flow
    sink(second)  # no flow


async def echo(first, second):
    return first


def case_wrappers_of_other_packages():
    sink(Page().term)  # flow
    sink(Page.title)  # flow
    sink(Frozen("a", source()).second)  # flow
    sink(Frozen("a", source()).first)  # no flow
    validate_call(show)(source(), "a")
    sink(async_to_sync(echo)(source(), "a"))  # flow
    sink(async_to_sync(echo)("a", source()))  # no flow
