"""Objects that get a second name inside a call: in a global, or as a global that they hold."""

import dataclasses
from xml.parsers import expat

from marks import sink, source

CACHE, UNTOUCHED = {}, {}


class Service:
    def __init__(self):
        self.cache, self.other, self.own = CACHE, UNTOUCHED, {}

    def put(self, value):
        self.cache["key"] = value
        self.own["key"] = value


def case_an_object_that_holds_a_global():
    Service().put(source())
    sink(CACHE["key"])  # flow
    sink(UNTOUCHED)  # no flow


class Scheduler:
    def __init__(self):
        self.jobs, self.done = [], []

    def every(self):
        return Job(self)


class Job:
    def __init__(self, scheduler):
        self.scheduler = scheduler

    def do(self, value):
        self.value = value
        self.scheduler.jobs.append(self)


DEFAULT = Scheduler()


def every():
    return DEFAULT.every()


def case_a_result_that_holds_a_global():
    every().do(source())
    sink(DEFAULT.jobs[0].value)  # flow
    sink(DEFAULT.done)  # no flow


class Plugin:
    known = {}

    def __init__(self, name):
        self.value, self.other = None, "fixed"
        Plugin.known[name] = self


def case_an_object_that_registers_itself():
    plugin = Plugin("a")
    plugin.value = source()
    sink(Plugin.known["a"].value)  # flow
    sink(Plugin.known["a"].other)  # no flow


@dataclasses.dataclass
class Inner:
    owner: "Outer"

    def note(self, value):
        self.owner.log.append(value)


class Outer:
    def __init__(self):
        self.log, self.other = [], []
        self.inner = Inner(owner=self)


def case_a_record_that_points_back():
    outer = Outer()
    outer.inner.note(source())
    sink(outer.log)  # flow
    sink(outer.other)  # no flow


class Words(list):
    def __init__(self, text):
        self += text.split()
        self.title = "fixed"


class Options(dict):
    def more(self, others):
        self |= others


def case_operators_that_a_class_inherits():
    sink(Words(source()).pop())  # flow
    sink(Words(source()).title)  # no flow
    words = alias = Words("a")
    words += [source()]
    sink(alias[-1])  # flow
    options = Options()
    options.more({"a": source(), "b": "fixed"})
    sink(options["a"])  # flow
    sink(options["b"])  # no flow
    sink((Options() | {"a": source(), "b": "fixed"})["b"])  # no flow


def case_handlers_that_a_parser_keeps():
    texts, parser = [], expat.ParserCreate()
    parser.CharacterDataHandler = texts.append
    parser.Parse(f"<a>{source()}</a>", True)
    sink(texts)  # flow
