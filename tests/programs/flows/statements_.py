"""The language reference's chapters on simple and compound statements."""
from dataclasses import dataclass

from marks import sink, source

YES = len("a") == 1


def case_assignment():
    a = b = source()
    sink(a)  # flow
    a = "clean"
    sink(a)  # no flow
    sink(b)  # flow
    a, b = b, a
    sink(a)  # flow
    sink(b)  # no flow
    c: str = a
    sink(c)  # flow


def case_unpacking():
    row = ("a", (source(), "b"), "c", "d")
    first, (inner, other), *rest = row
    sink(first, other)  # no flow
    sink(inner)  # flow
    sink(rest)  # no flow
    head, *middle, tail = ["a", source(), "b"]
    sink(middle)  # flow
    sink(head, tail)  # no flow
    *start, end = ["a", "b", source()]
    sink(start)  # no flow
    sink(end)  # flow
    [only] = [source()]
    sink(only)  # flow


def case_augmented():
    text = "a"
    before = text
    text += source()
    sink(text)  # flow
    sink(before)  # no flow
    items = []
    alias = items
    items += [source()]
    sink(alias)  # flow
    table = {"a": "", "b": ""}
    table["a"] += source()
    sink(table["a"])  # flow
    sink(table["b"])  # no flow
    table |= {"c": source()}
    sink(table["c"])  # flow
    sink(table["b"])  # no flow


def case_del():
    table = {"a": source(), "b": "c"}
    del table["a"]
    sink(table)  # no flow
    row = ["a", source()]
    del row[0]
    sink(row[0])  # flow
    del row[:]
    sink(row)  # no flow


def case_slice_assignment():
    row = ["a"]
    row[:0] = [source()]
    sink(row[0])  # flow


def case_assert():
    try:
        assert not YES, source()
    except AssertionError as error:
        sink(error)  # flow


def case_after_return():
    x = source()
    if YES:
        return
        sink(x)  # no flow
    sink("a")  # no flow


def case_after_raise():
    x = source()
    try:
        raise KeyError("a")
        sink(x)  # no flow
    except KeyError:
        pass


def case_if():
    x = "a"
    if YES:
        x = source()
    sink(x)  # flow
    if YES:
        x = "b"
    elif not YES:
        x = "c"
    else:
        x = "d"
    sink(x)  # no flow
    if not YES:
        x = source()
        return
    sink(x)  # no flow


def case_loops():
    x = "a"
    for _ in range(2):
        sink(x)  # flow
        x = source()
    for _ in range(2):
        y = "a"
        sink(y)  # no flow
        y = source()
    z = "a"
    while True:
        z = source()
        break
    sink(z)  # flow
    w = "a"
    for n in range(2):
        if n:
            continue
            w = source()
    else:
        sink(w)  # no flow
    v = "a"
    for n in range(2):
        v = source()
        if n:
            break
        v = "b"
    else:
        sink(v)  # no flow
    sink(v)  # flow
    while v:
        v = ""
    else:
        sink(z)  # flow
    for key in {"k": source()}:
        sink(key)  # no flow
    for key, value in {"k": source()}.items():
        sink(key)  # no flow
        sink(value)  # flow


def case_change_in_loop():
    items = []
    for _ in range(2):
        sink(items)  # flow
        items.append(source())
    for _ in range(2):
        fresh = []
        sink(fresh)  # no flow
        fresh.append(source())


class Refusal(Exception):
    def __init__(self, reason, code):
        super().__init__("refused")
        self.reason = reason
        self.code = code


class Special(Refusal):
    pass


def fail(value):
    raise ValueError(value)


def fail_deeper(value):
    try:
        fail(value)
    except KeyError as wrong:
        sink(wrong)  # no flow


def case_exceptions():
    try:
        fail_deeper(source())
    except TypeError as error:
        sink(error)  # no flow
    except ValueError as error:
        sink(error.args[0])  # flow
        sink(str(error))  # flow
    except Exception as error:
        sink(error)  # no flow
    try:
        fail("a")
    except ValueError as error:
        sink(error)  # no flow
    try:
        raise Special(source(), 1)
    except (KeyError, Refusal) as error:
        sink(error.reason)  # flow
        sink(error.code)  # no flow


def case_reraise_and_cause():
    try:
        try:
            fail(source())
        except ValueError:
            raise
    except Exception as error:
        sink(error)  # flow
    try:
        try:
            fail(source())
        except ValueError as inner:
            raise KeyError("a") from inner
    except KeyError as error:
        sink(error.__cause__)  # flow
        sink(error.args)  # no flow


def case_state_in_handler():
    x = "a"
    try:
        x = source()
        fail("a")
        x = "b"
    except ValueError:
        sink(x)  # flow
    else:
        sink(x)  # no flow


def overridden():
    try:
        return source()
    finally:
        return "a"


def passes_through():
    try:
        return source()
    finally:
        x = "a"


def case_finally():
    sink(overridden())  # no flow
    sink(passes_through())  # flow
    try:
        x = source()
    finally:
        x = "a"
    sink(x)  # no flow
    y = "a"
    try:
        try:
            y = source()
            fail("a")
            y = "b"
        finally:
            sink(y)  # flow
        sink(y)  # no flow
    except ValueError:
        pass
    for _ in range(1):
        try:
            break
        finally:
            z = source()
    sink(z)  # flow


def case_exception_groups():
    try:
        raise ExceptionGroup("a", [ValueError(source())])
    except* ValueError as group:
        sink(group.exceptions[0].args[0])  # flow
        sink(group.message)  # no flow
    try:
        fail(source())
    except* ValueError as group:
        sink(group.exceptions[0])  # flow


class Manager:
    def __init__(self, value):
        self.value = value

    def __enter__(self):
        return self.value

    def __exit__(self, kind, error, trace):
        return False

    async def __aenter__(self):
        return self.value

    async def __aexit__(self, *details):
        pass


class Swallower:
    def __enter__(self):
        return self

    def __exit__(self, kind, error, trace):
        self.error = error
        return True


def case_with():
    with Manager(source()) as a, Manager("b") as b:
        sink(a)  # flow
        sink(b)  # no flow
    with (Manager(("a", source())) as (c, d)):
        sink(c)  # no flow
        sink(d)  # flow
    x = source()
    with Manager("a") as other:
        x = other.upper()
    sink(x)  # no flow
    y = source()
    with Swallower() as swallower:
        fail(source())
        y = "a"
    sink(y)  # flow
    sink(swallower.error)  # flow


async def case_async_with():
    async with Manager(source()) as a:
        sink(a)  # flow
    async with Manager("a") as b:
        sink(b)  # no flow


@dataclass
class Point:
    x: str
    y: str


class Pair:
    __match_args__ = ("right", "left")

    def __init__(self, left, right):
        self.left = left
        self.right = right


def case_match():
    match source():
        case "a" | None | Point.__name__:
            pass
        case captured:
            sink(captured)  # flow
    match ["a", source(), "b"]:
        case [first, *rest]:
            sink(first)  # no flow
            sink(rest)  # flow
    match ("a", [source()]):
        case (_, [inner] as whole) if inner:
            sink(inner)  # flow
            sink(whole)  # flow
    match {"a": source(), "b": "c"}:
        case {"a": a, **others}:
            sink(a)  # flow
            sink(others)  # no flow
    match {"a": source(), "b": "c"}:
        case {"b": b, **others}:
            sink(b)  # no flow
            sink(others)  # flow
    match Point(source(), "b"):
        case Point(x, y):
            sink(x)  # flow
            sink(y)  # no flow
    match Point("a", source()):
        case Point(y=y, x=x):
            sink(x)  # no flow
            sink(y)  # flow
    match Pair(source(), "b"):
        case Pair(right, left):
            sink(right)  # no flow
            sink(left)  # flow
    match source():
        case str(text):
            sink(text)  # flow
    match [source()]:
        case [one] | [_, one]:
            sink(one)  # flow


def shout(function):
    def wrapper(*args, **kwargs):
        return function(*args, **kwargs)

    return wrapper


def prefix(text):
    def decorate(function):
        def wrapper(value):
            return text + function(value)

        return wrapper

    return decorate


@shout
def keeps(value, other="a"):
    return value


@shout
def drops(value):
    return "a"


@prefix(source())
def prefixed(value):
    return value


@prefix("a")
@shout
def stacked(value):
    return value


class Counted:
    def __init__(self, function):
        self.function = function

    def __call__(self, *args):
        return self.function(*args)


@Counted
def counted_keeps(value):
    return value


@Counted
def counted_drops(value):
    return "a"


def case_decorators():
    sink(keeps(source()))  # flow
    sink(keeps("a"))  # no flow
    sink(keeps("a", other=source()))  # no flow
    sink(keeps(value=source()))  # flow
    sink(drops(source()))  # no flow
    sink(prefixed("a"))  # flow
    sink(stacked("a"))  # no flow
    sink(stacked(source()))  # flow
    sink(counted_keeps(source()))  # flow
    sink(counted_drops(source()))  # no flow


def with_default(value=source()):
    return value


def remembers(value, seen=[]):
    seen.append(value)
    return seen


def case_defaults():
    sink(with_default())  # flow
    sink(with_default("a"))  # no flow
    remembers(source())
    sink(remembers("a"))  # flow
    sink(remembers("a", []))  # no flow


def case_class_body():
    x = source()

    class Local:
        held = x
        other = "a"

        def method(self):
            return x

    sink(Local.held)  # flow
    sink(Local().other)  # no flow
    sink(Local().method())  # flow
