"""Other spellings of plain code, which must not change what it is found to do."""

import functools
from collections import OrderedDict
from types import SimpleNamespace

from marks import sink, source


def logged(function):
    @functools.wraps(function)
    def wrapper(*args, **kwargs):
        return function(*args, **kwargs)

    return wrapper


def retried(function=None, *, times=1):
    if function is None:
        return functools.partial(retried, times=times)

    def wrapper(*args, **kwargs):
        return function(*args, **kwargs)

    return wrapper


class Pair:
    @logged
    def __init__(self, first, second):
        self.first, self.second = first, second


def case_a_decorated_constructor():
    sink(Pair(source(), "k").first)  # flow
    sink(Pair(first="k", second=source()).second)  # flow
    sink(Pair(source(), "k").second)  # no flow


class Base:
    @logged
    def run(self, text):
        return self.step(text)

    def plain(self, text):
        return self.step(text)

    def step(self, text):
        return text

    def show(self, text):
        sink(text)  # flow


class Middle(Base):
    def plain(self, text):
        return Base.plain(self, text)

    def show(self, text):
        super(__class__, self).show(text)


class Clean(Middle):
    def step(self, text):
        return "k"


def case_receivers():
    sink(Base().run(source()))  # flow
    sink(Clean().run(source()))  # no flow
    sink(Middle().plain(source()))  # flow
    sink(Clean().plain(source()))  # no flow
    Middle().show(source())


@retried(times=2)
@logged
def drop(text):
    return "k"


@retried(times=2)
@logged
def keep(text):
    return text


def case_stacked_decorators():
    sink(drop(source()))  # no flow
    sink(keep(source()))  # flow


def entry(table, key):
    return table[key]


def setting(table, key):
    return entry(table, key)


@logged
def decorated(table, key):
    return table[key]


def captured(table, key):
    return (lambda: key) and table[key]


def case_keys_that_are_handed_on():
    table = {"a": source(), "b": "k"}
    sink(setting(table, "a"))  # flow
    sink(setting(table, "b"))  # no flow
    sink(decorated(table, "a"))  # flow
    sink(decorated(table, "b"))  # no flow
    sink(captured(table, "a"))  # flow
    sink(captured(table, "b"))  # no flow


def case_keywords_that_keep_an_alias():
    errors, notes, rows = [], [], []
    table, space = dict(errors=errors, other=[]), SimpleNamespace(notes=notes)
    errors.append(source())
    notes.append(source())
    OrderedDict(rows=rows)["rows"].append(source())
    sink(table["errors"])  # flow
    sink(table["other"])  # no flow
    sink(space.notes)  # flow
    sink(rows)  # flow


class Single(type):
    made = {}

    def __call__(cls, *args, **kwargs):
        if cls not in cls.made:
            cls.made[cls] = super().__call__(*args, **kwargs)
        return cls.made[cls]


class Settings(metaclass=Single):
    def __init__(self, first="k", second="k"):
        self.first, self.second = first, second


class Watched:
    def __init__(self, first, second):
        self.first, self.second = first, second

    def __setattr__(self, name, value):
        super().__setattr__(name, value)


def case_hooks_that_hand_on():
    sink(Settings(source()).first)  # flow
    sink(Settings().first)  # flow
    sink(Settings(source()).second)  # no flow
    sink(Watched(source(), "k").first)  # flow
    sink(Watched("k", source()).first)  # no flow


class Outputs:
    class Loud:
        def send(self, text):
            sink(text)  # flow

    class Calm:
        def send(self, text):
            sink(text)  # no flow


class Service:
    def __init__(self, output):
        self.output = output

    def run(self, text):
        self.output.send(text)


def case_classes_that_are_named_through_another():
    Service(Outputs.Loud()).run(source())
    Service(Outputs.Calm()).run("k")
