"""Features that meet: aliases with closures, classes with control flow, and the like."""
import asyncio
import functools
import itertools
from dataclasses import dataclass
from typing import Callable

from marks import sink, source

YES = len("a") == 1


class Box:
    def __init__(self, value="a"):
        self.value = value

    def put(self, value):
        self.value = value

    def maybe(self, value):
        if YES:
            self.value = value

    def copy_to(self, other):
        other.value = self.value

    def reader(self):
        return lambda: self.value

    def writer(self):
        def write(value):
            self.value = value

        return write

    @classmethod
    def of(cls, **fields):
        return cls(**fields)


def case_closures_over_self():
    box = Box()
    read = box.reader()
    sink(read())  # no flow
    box.put(source())
    sink(read())  # flow
    other = Box()
    other.writer()(source())
    sink(other.value)  # flow
    sink(Box.of(value=source()).value)  # flow
    sink(Box.of(value="a").value)  # no flow


def case_branches():
    box = Box(source())
    if YES:
        box.value = "a"
    else:
        box.put("b")
    sink(box.value)  # no flow
    other = Box(source())
    if not YES:
        other.value = "a"
    sink(other.value)  # flow
    a, b = Box(source()), Box()
    a.copy_to(b)
    sink(b.value)  # flow
    Box().copy_to(a)
    sink(a.value)  # no flow


def case_overwrite_through_a_holder():
    inner = Box(source())
    outer = Box(inner)
    inner.value = "a"
    sink(inner.value)  # no flow
    sink(outer.value.value)  # no flow
    row = [Box(source())]
    row[0].value = "a"
    sink(row[0].value)  # no flow
    first = Box(source())
    table = {"k": first}
    table["k"].value = "a"
    sink(first.value)  # no flow
    table["k"] = Box(source())
    sink(first.value)  # no flow
    twin = Box(source())
    same(twin).value = "a"
    sink(twin.value)  # no flow


def same(value):
    return value


def case_append_then_index():
    row = []
    row.append("a")
    row.append(source())
    sink(row[1])  # flow
    sink(row[-1])  # flow
    sink(row[0])  # no flow


def pipeline(*stages):
    def run(value):
        for stage in stages:
            value = stage(value)
        return value

    return run


def blank(value):
    return "a"


@dataclass
class Action:
    run: Callable


def case_functions_in_data():
    sink(pipeline(str.strip, same)(source()))  # flow
    sink(Action(same).run(source()))  # flow
    sink(Action(blank).run(source()))  # no flow
    sink([same, blank][1](source()))  # no flow
    sink(functools.reduce(lambda v, f: f(v), [same, same], source()))  # flow
    sink(functools.partial(functools.partial(max, source()), "0")())  # flow
    sink((lambda f: f(source()))(blank))  # no flow
    sink((lambda: lambda x: lambda: x)()(source())())  # flow
    sink(list(map(lambda box: box.value, [Box(source())])))  # flow
    sink(list(map(Box, [source()]))[0].value)  # flow
    sink([b.value for b in itertools.starmap(Box, [("a",)])])  # no flow


def accumulate():
    seen = []
    while True:
        seen.append((yield list(seen)))


def pairs(value):
    yield "a", value


def filtered(rows):
    for key, value in rows:
        if key:
            yield {"key": key, "value": value}


def case_generators():
    running = accumulate()
    next(running)
    running.send(source())
    sink(running.send("a"))  # flow
    for row in filtered(pairs(source())):
        sink(row["key"])  # no flow
        sink(row["value"])  # flow
    sink(dict(pairs(source()))["a"])  # flow
    sink(list(dict(pairs(source()))))  # no flow


def failing(value):
    yield "a"
    raise KeyError(value)


async def refusing(value):
    raise KeyError(value)


async def case_late_exceptions():
    running = failing(source())
    try:
        list(running)
    except KeyError as error:
        sink(error)  # flow
    try:
        await asyncio.ensure_future(refusing(source()))
    except KeyError as error:
        sink(error)  # flow


def both(one, other):
    one.value = source()
    return other.value


def case_one_object_twice():
    box = Box()
    sink(both(box, box))  # flow


class Temperature:
    def __set_name__(self, owner, name):
        self.name = "_" + name

    def __get__(self, instance, owner):
        return getattr(instance, self.name)

    def __set__(self, instance, value):
        setattr(instance, self.name, value)


class Room:
    inside = Temperature()
    outside = Temperature()


def case_named_descriptors():
    room = Room()
    room.inside, room.outside = source(), "a"
    sink(room.inside)  # flow
    sink(room.outside)  # no flow


STATE = {"user": "a"}
NAME = "a"


def set_name(value):
    global NAME
    NAME = value


def case_globals_in_one_function():
    STATE["user"] = source()
    STATE["user"] = "a"
    sink(STATE["user"])  # no flow


class Chained(Exception):
    pass


def case_exception_attributes():
    error = Chained("a")
    error.detail = source()
    try:
        raise error
    except Chained as caught:
        sink(caught.detail)  # flow
        sink(caught.args)  # no flow
    try:
        raise Chained(source())
    except Chained as caught:
        sink(str(caught))  # flow
    try:
        try:
            raise KeyError(source())
        except KeyError:
            raise ValueError("a")
    except ValueError as caught:
        sink(caught.__context__)  # missed
        sink(caught.args)  # no flow


def case_locals():
    x = source()
    sink("{x}".format(**locals()))  # flow
    sink("%(x)s" % vars())  # flow
