"""Chapters 7 and 8 of the language reference, by section. Newer syntax is in reference_py312.py."""
from __future__ import annotations

import contextlib
import enum
import sys
from dataclasses import dataclass

from marks import sink, source


@dataclass
class Pair:
    left: object = "a"
    right: object = "b"


def fail(value):
    raise ValueError(value)


def case_7_1_expression_statements():
    x, rows = "a", []
    x.replace("a", source())
    rows.append(source())
    sink(x)  # no flow
    sink(rows)  # flow


def case_7_2_assignment():
    a = b = source()
    a = "a"
    sink(a)  # no flow
    a, b = b, a
    sink(a)  # flow
    sink(b)  # no flow
    [c, (d, e)] = "a", (a, "b")
    sink(d)  # flow
    sink(c, e)  # no flow
    head, *middle, tail = "a", a, "b"
    sink(middle)  # flow
    sink(head, tail)  # no flow
    head, *rest = a, "a", "b"
    sink(rest)  # no flow
    (key,) = {"a": a}
    sink(key)  # no flow
    user, _ = f"{a}:b".split(":")
    sink(user)  # flow


def case_7_2_assignment_to_attributes_items_and_slices():
    x, pair, table = source(), Pair(), {}
    pair.left, table["a"] = "a", x
    sink(pair.left)  # no flow
    sink(table["a"])  # flow
    pair.left = table["rows"] = []
    pair.left.append(x)
    sink(table["rows"])  # flow
    row = [x, "a"]
    row[0], row[1] = row[1], row[0]
    sink(row[0])  # no flow
    sink(row[1])  # flow
    row[:] = ["a"]
    sink(row)  # over-reported
    other = ["a"]
    other[:0] = [x]
    sink(other[0])  # flow


def case_7_2_1_augmented_assignment():
    text = before = "a"
    text += source()
    sink(text)  # flow
    sink(before)  # no flow
    rows = alias = []
    rows += [text]
    sink(alias)  # flow
    frozen = earlier = ()
    frozen += (text,)
    sink(earlier)  # no flow
    pair, table = Pair(), {"a": "", "b": ""}
    pair.left += text
    table["a"] += text
    sink(pair.left)  # flow
    sink(table["a"])  # flow
    sink(pair.right, table["b"])  # no flow
    table |= {"a": "c"}
    sink(table)  # no flow


def case_7_2_2_annotated_assignment():
    x: str = source()
    x: int
    sink(x)  # flow
    pair = Pair()
    pair.left: str = x
    sink(pair.left)  # flow
    y: x = "a"
    sink(y)  # no flow


def case_7_3_assert():
    x = source()
    try:
        assert not x, x
    except AssertionError as error:
        sink(error)  # flow
    try:
        assert not x, "a"
    except AssertionError as error:
        sink(error)  # no flow


def case_7_4_pass():
    def nothing(value):
        pass

    x = source()
    pass
    sink(x)  # flow
    sink(nothing(x))  # no flow


def case_7_5_del():
    x = source()
    table, row, pair = {"a": x, "b": x}, ["a", x], Pair(x)
    del table["a"], row[0], pair.left, x
    sink(table.get("a"))  # no flow
    sink(table["b"])  # flow
    sink(row[0])  # flow
    sink(pair.left)  # no flow
    del row[:]
    sink(row)  # no flow


def case_7_6_return():
    def early(value):
        return "a"
        return value

    def both(value):
        return "a", *[value]

    def finished(value):
        return value
        yield

    sink(early(source()))  # no flow
    sink(both(source())[1])  # flow
    sink(both(source())[0])  # no flow
    try:
        next(finished(source()))
    except StopIteration as stop:
        sink(stop.value)  # flow


def case_7_7_yield():
    def batches(rows):
        batch = []
        for row in rows:
            batch.append(row)
            yield len(batch), batch
            batch = []

    for size, batch in batches([source()]):
        sink(size)  # no flow
        sink(batch[0])  # flow


def case_7_8_raise():
    class Refused(Exception):
        def __init__(self, reason, code):
            super().__init__(reason)
            self.code = code

    def again(value):
        try:
            fail(value)
        except ValueError:
            raise

    try:
        again(source())
    except ValueError as error:
        sink(error.args[0])  # flow
    try:
        raise Refused(source(), 1)
    except Refused as error:
        sink(str(error))  # flow
        sink(error.code)  # no flow
    try:
        raise KeyError("a") from ValueError(source())
    except KeyError as error:
        sink(error.__cause__)  # flow
        sink(error.args)  # no flow
        sink(str(error))  # no flow
    try:
        try:
            fail(source())
        except ValueError:
            raise KeyError("a")
    except KeyError as error:
        sink(error.__context__)  # missed
        sink(error.__cause__)  # no flow
    try:
        raise OSError(2, "a", source())
    except OSError as error:
        sink(error.filename)  # flow
        sink(error.errno)  # over-reported


def case_7_9_break():
    found = skipped = "a"
    for each in [source()]:
        found = each
        break
        skipped = each
    else:
        found = "a"
    sink(found)  # flow
    sink(skipped)  # no flow


def case_7_10_continue():
    previous = "a"
    for each in [source(), source()]:
        sink(previous)  # flow
        previous = each
        if each:
            continue
        previous = "a"
    held = "a"
    for each in [source()]:
        try:
            held = each
            continue
        finally:
            held = "a"
    sink(held)  # no flow


def case_7_11_import():
    import os.path
    import os.path as paths
    from os.path import basename as name, isabs

    x = source()
    sink(os.path.basename(x))  # flow
    sink(paths.basename(x))  # flow
    sink(name(x))  # flow
    sink(isabs(x), paths.isabs(x))  # no flow
    import json as x
    sink(x)  # no flow


def case_7_11_1_future_statements():
    x = source()

    def annotated(value: x):
        return value

    sink(annotated(x))  # flow
    sink(annotated.__annotations__["value"])  # no flow


TOKEN = LEVEL = "a"


def case_7_12_global():
    def store():
        global TOKEN
        TOKEN = LEVEL = source()

    store()
    sink(TOKEN)  # flow
    sink(LEVEL)  # no flow


def case_7_13_nonlocal():
    def cell():
        held = "a"

        def put(value):
            nonlocal held
            held = value

        return put, lambda: held

    put, get = cell()
    _, other = cell()
    put(source())
    sink(get())  # flow
    sink(other())  # no flow
    x = source()

    def reset():
        nonlocal x
        x = "a"

    reset()
    sink(x)  # no flow


def case_8_1_if():
    x = source()
    if not x:
        y = z = "a"
    elif len(x) > 1:
        y, z = x, "b"
    else:
        y = z = "c"
    sink(y)  # flow
    sink(z)  # no flow
    if x:
        x = "a"
    else:
        x = "b"
    sink(x)  # no flow


def case_8_2_while():
    a, b, c = source(), "a", "b"
    rounds = 0
    while rounds < 2:
        a, b, c = "c", a, b
        rounds += 1
    else:
        sink(c)  # flow
        a = "a"
    sink(a, rounds)  # no flow
    while True:
        c = "a"
        break
    sink(c)  # no flow


def case_8_3_for():
    pair = Pair()
    for name, (value, *rest) in [("a", (source(), "b"))]:
        sink(name, rest)  # no flow
    else:
        sink(value)  # flow
    for pair.left in *["a"], source():
        pass
    sink(pair.left)  # flow
    pairs = [Pair(), Pair()]
    for each in pairs:
        each.right = source()
    sink(pairs[0].right)  # flow
    sink(pairs[0].left)  # no flow


def case_8_4_1_except():
    x = "a"
    try:
        x = source()
        fail("a")
        x = "b"
    except (KeyError, ValueError) as error:
        sink(x)  # flow
        sink(error)  # no flow
    try:
        try:
            fail(source())
        except ValueError:
            sink(sys.exc_info()[1])  # flow
            sink(sys.exception())  # flow
        raise KeyError("a")
    except Exception as error:
        sink(error)  # no flow
    for each in (0, 1):
        try:
            if each:
                fail(source())
            raise KeyError("a")
        except KeyError as error:
            sink(error)  # no flow
        except Exception as error:
            sink(error)  # flow


def case_8_4_2_except_star():
    try:
        raise ExceptionGroup("a", [ValueError(source()), KeyError("b")])
    except* ValueError as group:
        sink(group.exceptions[0].args[0])  # flow
        sink(group.message)  # no flow
    except* KeyError as group:
        sink(group.exceptions)  # over-reported
    try:
        fail(source())
    except* ValueError as group:
        sink(group.exceptions[0])  # flow


def case_8_4_3_and_4_else_and_finally():
    def overridden(value):
        try:
            return value
        finally:
            return "a"

    def already_computed(value):
        try:
            return value
        finally:
            value = "a"

    try:
        x = source()
    except KeyError:
        x = "a"
    else:
        sink(x)  # flow
    finally:
        x = "b"
    sink(x)  # no flow
    sink(overridden(source()))  # no flow
    sink(already_computed(source()))  # flow


def case_8_5_with():
    @contextlib.contextmanager
    def opened(left, right):
        yield left, right

    @contextlib.contextmanager
    def collecting(errors):
        try:
            yield
        except ValueError as error:
            errors.append(error)

    pair, errors = Pair(), []
    with (
        opened(source(), "a") as (left, right),
        opened("a", left) as (pair.left, pair.right),
    ):
        sink(right, pair.left)  # no flow
    sink(pair.right)  # flow
    with collecting(errors):
        fail(source())
    sink(errors)  # flow


class Kind(enum.Enum):
    TOKEN = 1
    LEVEL = 2


def case_8_6_1_to_3_match_guards_and_irrefutable_blocks():
    y = x = source()
    match x:
        case bound if not bound:
            y = "a"
        case _:
            y = "b"
    sink(bound)  # flow
    sink(y)  # no flow


def case_8_6_4_1_to_7_or_as_literal_capture_wildcard_value_and_group_patterns():
    x = source()
    match "get", x:
        case (("get" | "put") as verb, (value)):
            sink(verb)  # no flow
            sink(value)  # flow
    match ["a", x]:
        case [None, value] | [_, value]:
            sink(value)  # flow
    match Kind.TOKEN, x:
        case Kind.TOKEN as kind, _:
            sink(kind)  # no flow
    table = {Kind.TOKEN: x, Kind.LEVEL: "a"}
    sink(table[Kind.TOKEN])  # flow
    sink(table[Kind.LEVEL])  # no flow


def case_8_6_4_8_sequence_patterns():
    match ["a", source(), "b"]:
        case [head, *middle, tail] as whole:
            sink(middle)  # flow
            sink(whole)  # flow
            sink(head, tail)  # no flow


def case_8_6_4_9_mapping_patterns():
    event = {"user": {"name": source(), "role": "a"}, "kind": "b"}
    match event:
        case {"user": {"name": name, "role": role}, **rest}:
            sink(name)  # flow
            sink(role)  # no flow
            sink(rest)  # no flow
    match event:
        case {"kind": _, **rest}:
            sink(rest["user"])  # flow


def case_8_6_4_10_class_patterns():
    match Pair(Pair(right=source())):
        case Pair(Pair(left, right=str(text)), other):
            sink(text)  # flow
            sink(left, other)  # no flow


def case_8_7_function_definitions():
    def spread(a, /, b="b", *rest, c="c", **options):
        return {"a": a, "b": b, "rest": rest, "c": c, "options": options}

    def remember(value, seen=[]):
        seen.append(value)
        return seen

    x = source()
    sink(spread("a", a=x)["options"]["a"])  # flow
    sink(spread("a", a=x)["a"])  # no flow
    sink(spread("a", "b", x)["rest"][0])  # flow
    sink(spread("a", "b", x)["c"])  # no flow
    sink(spread("a", c=x)["options"])  # no flow
    remember(x)
    sink(remember("a"))  # flow
    sink(remember("a", []))  # no flow

    def version():
        return x

    def version():
        return "a"

    sink(version())  # no flow


def case_8_7_decorators():
    def suffixed(suffix):
        return lambda function: lambda *args, **kwargs: function(*args, **kwargs) + suffix

    def masked(function):
        return lambda *args: "***"

    @suffixed(source())
    @masked
    def outside(value):
        return value

    @masked
    @suffixed(source())
    def inside(value):
        return value

    @suffixed("a")
    def neither(value, other):
        return value

    sink(outside("a"))  # flow
    sink(inside(source()))  # no flow
    sink(neither(other="a", value=source()))  # flow
    sink(neither("a", source()))  # no flow


def case_8_8_class_definitions():
    def tagged(cls):
        cls.tag = source()
        return cls

    label = "a"

    class Root:
        def render(self, value):
            return "a"

    class Left(Root):
        def render(self, value):
            return super().render(value)

    class Right(Root):
        def render(self, value):
            return value

    @tagged
    class Both(Left, Right):
        label = source()
        copied = label.strip()

        def enclosing(self):
            return label

        class Inner:
            token = source()

    sink(Both().render(source()))  # flow
    sink(Left().render(source()))  # no flow
    sink(Both.tag)  # flow
    sink(Both.copied)  # flow
    sink(Both().Inner.token)  # flow
    sink(Both().enclosing())  # no flow


async def case_8_9_coroutines_async_for_and_async_with():
    @contextlib.asynccontextmanager
    async def session(token):
        yield Pair(token)

    async def rows(pair):
        yield pair.left, pair.right

    async def failing(value):
        fail(value)

    async with session(source()) as pair:
        async for left, right in rows(pair):
            sink(right)  # no flow
        else:
            sink(left)  # flow
    try:
        await failing(left)
    except ValueError as error:
        sink(error)  # flow
