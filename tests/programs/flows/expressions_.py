"""The language reference's chapter on expressions."""
from marks import sink, source


def case_names_and_parentheses():
    x = source()
    sink(x)  # flow
    sink(((x)))  # flow
    y = "clean"
    sink(y)  # no flow


def case_formatting():
    x = source()
    sink(f"a{x}b")  # flow
    sink(f"{x!r:>20}")  # flow
    sink(f"{x=}")  # flow
    sink("a" f"{x}" "b")  # flow
    sink(f"{f'{x}'}")  # flow
    sink("%s" % x)  # flow
    sink("%s %s" % ("a", x))  # flow
    sink("%(k)s" % {"k": x})  # flow
    sink("{}".format(x))  # flow
    sink("{k}".format(k=x))  # flow
    sink("{k}".format_map({"k": x}))  # flow
    sink(x.format())  # flow
    sink(format(x))  # flow
    sink(b"%s" % x.encode())  # flow
    sink(bytes(x, "utf-8").decode())  # flow
    sink(", ".join(["a", x]))  # flow
    sink(str([x]))  # flow
    sink(repr({"k": x}))  # flow
    sink(f"{len(x)}")  # no flow
    sink(f"{{x}}")  # no flow
    sink("abc".replace(x, "y"))  # no flow
    sink("abc".replace("a", x))  # flow
    sink("a b".split(x))  # no flow
    sink(x.split(",")[0])  # flow
    sink(x.partition(",")[0].upper())  # flow


def case_displays():
    x = source()
    sink([x], (x,), {x}, {"k": x})  # flow
    sink({x: 1})  # flow
    sink([x, "a"][1])  # no flow
    sink(("a", x)[1])  # flow
    sink(("a", x)[-1])  # flow
    sink((x, "a")[-1])  # no flow
    sink({"a": x, "b": "c"}["b"])  # no flow
    sink({1: x, "1": "c"}["1"])  # no flow
    sink([*[x], "a"])  # flow
    sink(["a", *[x]][0])  # no flow
    sink({**{"a": x}, "b": "c"}["a"])  # flow
    sink({**{"a": x}, "b": "c"}["b"])  # no flow
    sink({**{"a": x}, "a": "c"}["a"])  # no flow
    sink([[x, "a"], ["b"]][0][1])  # no flow
    sink([[x, "a"], ["b"]][0][0])  # flow


def case_comprehensions():
    x = source()
    sink([each for each in [x]])  # flow
    sink(["a" for each in [x]])  # no flow
    sink([c for c in ["a"] if c != x])  # no flow
    sink({each.upper() for each in [x]})  # flow
    sink({"k": each for each in [x]}["k"])  # flow
    sink({k: v for k, v in {"a": x}.items()}["a"])  # flow
    sink(list({k: v for k, v in {"a": x}.items()}))  # no flow
    sink([inner for outer in [[x]] for inner in outer])  # flow
    sink(list(each for each in [x]))  # flow
    sink(next(each for each in [x]))  # flow
    sink([a for a, b in [("a", x)]])  # no flow
    [x for x in ["a"]]
    sink(x)  # flow
    y = "clean"
    [y for y in [x]]
    sink(y)  # no flow
    sink([f() for f in [lambda: each for each in [x]]])  # flow


def case_slices():
    x = source()
    row = ["a", x, "b"]
    sink(x[0:])  # flow
    sink(row[1:])  # flow
    sink(row[2:])  # no flow
    sink(row[:1])  # no flow
    sink(row[1:][0])  # flow
    sink(row[1:][1])  # no flow
    sink(row[::-1][1])  # flow
    sink(row[:][0])  # no flow
    sink("abc"[len(x):])  # no flow


def case_key_is_not_the_value():
    x = source()
    table = {"a": "b"}
    sink(table.get(x))  # no flow
    sink(table.get("z", x))  # flow


def case_arithmetic():
    x = source()
    n = int(x)
    sink(x + "a", "a" + x)  # flow
    sink(x * 2)  # flow
    sink(-n)  # flow
    sink(+n)  # flow
    sink(~~n)  # flow
    sink(n - 0)  # flow
    sink(n / 1)  # flow
    sink(n // 1)  # flow
    sink(n % 10**9)  # flow
    sink(n**1)  # flow
    sink(n << 0)  # flow
    sink(n >> 0)  # flow
    sink(n & -1)  # flow
    sink(n | 0)  # flow
    sink(n ^ 0)  # flow
    sink(([x] + ["a"])[0])  # flow
    sink((["a"] + [x])[0])  # no flow
    sink((("a",) + (x,))[1])  # flow
    sink(({"a": x} | {"b": "c"})["b"])  # no flow
    sink({"a"} | {x})  # flow
    sink({"a"} - {x})  # no flow


def case_comparisons():
    x = source()
    sink(x == "a")  # no flow
    sink(x != "a", x < "a", x >= "a", "a" < x < "b")  # no flow
    sink(x in ["a"], "a" not in x)  # no flow
    sink(x is None, x is not None)  # no flow
    sink(not x)  # no flow
    sink(len(x), bool(x), isinstance(x, str), type(x))  # no flow
    sink(x.startswith("a"), x.isdigit(), f"{x}".find("a"))  # no flow


def case_boolean_and_conditional():
    x = source()
    sink(x or "a")  # flow
    sink("" or x)  # flow
    sink("a" and x)  # flow
    sink(x if x else "a")  # flow
    sink("a" if x else "b")  # no flow


def case_walrus():
    if (x := source()):
        sink(x)  # flow
    sink(y := x)  # flow
    sink(y := "a")  # no flow
    sink(y)  # no flow
    [z := each for each in [x]]
    sink(z)  # flow


def case_lambda():
    first = lambda a, b: a
    sink(first(source(), "a"))  # flow
    sink(first("a", source()))  # no flow
    sink((lambda *rest, **named: named["k"])(source(), k="a"))  # no flow
    sink((lambda a=source(): a)())  # flow


def pick(a, b="b", /, c="c", *rest, d="d", **named):
    return a, b, c, rest, d, named


def case_binding():
    x = source()
    sink(pick(x)[0])  # flow
    sink(pick(x)[1:])  # no flow
    sink(pick(1, 2, c=x)[2])  # flow
    sink(pick(1, 2, 3, x)[3][0])  # flow
    sink(pick(1, 2, 3, 4, x)[3][0])  # no flow
    sink(pick(1, d=x)[4])  # flow
    sink(pick(1, d=x)[5])  # no flow
    sink(pick(1, a=x)[0])  # no flow
    sink(pick(1, a=x)[5]["a"])  # flow
    sink(pick(*[1, x])[1])  # flow
    sink(pick(*[1, x])[0])  # no flow
    sink(pick(0, *[1, 2, x])[3][0])  # flow
    sink(pick(0, *[1, x, 3])[3])  # no flow
    sink(pick(*[0], x)[1])  # flow
    sink(pick(1, **{"d": x})[4])  # flow
    sink(pick(1, **{"d": x})[2])  # no flow
    sink(pick(1, **{"d": x})[5])  # no flow
    sink(pick(1, **{"e": x, "f": 1})[5]["e"])  # flow
    sink(pick(1, **{"e": x, "f": 1})[5]["f"])  # no flow


def echo(value):
    yield value


def relay(value):
    result = yield from finish(value)
    yield result


def finish(value):
    yield "a"
    return value


def receiver():
    got = yield "ready"
    sink(got)  # flow
    yield got


def delegating():
    yield from receiver()


def case_generators():
    sink(next(echo(source())))  # flow
    sink(next(echo("a")))  # no flow
    sink(list(relay(source())))  # flow
    sink(list(finish(source())))  # no flow
    running = receiver()
    sink(next(running))  # no flow
    sink(running.send(source()))  # flow
    other = receiver()
    next(other)
    sink(other.send("a"))  # no flow
    outer = delegating()
    next(outer)
    sink(outer.send(source()))  # flow


def catcher():
    try:
        yield "a"
    except ValueError as error:
        sink(error)  # flow
        yield "b"


def case_throw():
    running = catcher()
    next(running)
    running.throw(ValueError(source()))


def case_stop_iteration_value():
    running = finish(source())
    next(running)
    try:
        next(running)
    except StopIteration as stop:
        sink(stop.value)  # flow


async def later(value):
    return value


async def stream(value):
    yield value


async def case_await():
    sink(await later(source()))  # flow
    sink(await later("a"))  # no flow
    sink([each async for each in stream(source())])  # flow
    sink([each async for each in stream("a")])  # no flow
    sink(await anext(stream(source())))  # flow
