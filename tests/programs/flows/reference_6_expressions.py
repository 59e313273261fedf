"""Chapter 6 of the language reference, by section."""
from marks import sink, source


def first(a, b="b"):
    return a


async def later(value):
    return value


def case_6_1_arithmetic_conversions():
    n = int(source())
    sink(n + 0.0)  # flow
    sink((n + 0j).real)  # flow
    sink(n == 1.0)  # no flow


def case_6_2_1_identifiers_and_private_names():
    class Base:
        def __init__(self):
            self.__token = source()

        def inherited(self):
            return self.__token

    class Child(Base):
        def __init__(self):
            super().__init__()
            self.__token = "a"

        def own(self):
            return self.__token

    sink(Child().inherited())  # flow
    sink(Child()._Base__token)  # flow
    sink(Child().own())  # no flow
    ﬁle = source()
    sink(file)  # flow


def case_6_2_2_literals():
    x = source()
    sink("x", b"x", r"{x}", 1, 1.0, 1j, f"{{x}}")  # no flow
    sink("a" f"{x}" "b")  # flow
    sink(f"{x=}")  # flow
    sink(rf"{x!a:>20}")  # flow
    sink(f"{f'{x}'}")  # flow
    sink(f"{len(x)} {x == 'a'}")  # no flow
    sink(f"{'a':>{len(x)}}")  # no flow


def case_6_2_3_parenthesized_forms():
    x = source()
    sink((x))  # flow
    sink((x,)[0])  # flow
    sink(())  # no flow


def case_6_2_4_comprehensions():
    x = source()
    rows = [{"name": x, "role": "a"}]
    sink([row["name"] for row in rows])  # flow
    sink([row["role"] for row in rows if row["name"]])  # no flow
    sink([cell for row in rows for cell in row.values()])  # flow
    sink([cell for row in rows for cell in row])  # no flow
    sink([[cell for cell in row.values()] for row in rows][0])  # flow
    sink([x for x in "ab"])  # no flow
    sink(x)  # flow
    sink([x for _ in "ab"])  # flow


async def case_6_2_4_asynchronous_comprehensions():
    async def pairs():
        yield source(), "a"

    sink([left async for left, _ in pairs()])  # flow
    sink({right async for _, right in pairs()})  # no flow
    sink([await later(each) for each in [source()]])  # flow


def case_6_2_5_list_displays():
    x = source()
    sink(["a", x][1])  # flow
    sink(["a", x][0])  # no flow
    sink(["a", *[x]][1])  # flow
    sink(["a", *[x]][0])  # no flow
    sink([*{"a": x}])  # no flow


def case_6_2_6_set_displays():
    x = source()
    sink({"a", x})  # flow
    sink({*[x]})  # flow
    sink({each.lower() for each in [x]})  # flow
    sink({len(each) for each in [x]})  # no flow


def case_6_2_7_dictionary_displays():
    x = source()
    base = {"token": x, "level": "a"}
    sink({**base}["token"])  # flow
    sink({**base}["level"])  # no flow
    sink({**base, "token": "a"})  # no flow
    sink({"token": "a", **base}["token"])  # flow
    sink({"a": x, "a": "b"})  # over-reported
    sink({k: v for k, v in base.items()}["token"])  # flow
    sink({k: v for k, v in base.items()}["level"])  # no flow
    sink(list({v: k for k, v in base.items()}))  # flow
    sink(list({v: k for k, v in base.items()}.values()))  # no flow
    sink({k: base[k] for k in ("level",)})  # no flow


def case_6_2_8_generator_expressions():
    rows = [source()]
    early = (row for row in rows)
    rows = ["a"]
    sink(list(early))  # flow
    sink("".join(row for row in rows))  # no flow
    suffix = "a"
    lazy = (row + suffix for row in rows)
    suffix = source()
    sink(list(lazy))  # missed
    sink(sum(1 for _ in suffix))  # no flow


def case_6_2_9_yield_expressions():
    def inner(value, result):
        yield value
        return result

    def outer(value, result):
        got = yield from inner(value, result)
        yield "a", got

    def only_yields(value, result):
        yield from inner(value, result)

    sink(list(outer("a", source())))  # flow
    sink(list(only_yields(source(), "a")))  # flow
    sink(list(only_yields("a", source())))  # no flow


def case_6_2_9_1_generator_methods():
    def echo():
        got = "a"
        while True:
            try:
                got = yield got
            except KeyError as error:
                got = error.args[0]

    def relay():
        yield from echo()

    def tidy(value):
        try:
            yield "a"
        finally:
            sink(value)  # flow

    one, two, three, four = echo(), echo(), echo(), relay()
    sink(one.__next__(), next(two), next(three), next(four))  # no flow
    sink(one.send(source()))  # flow
    sink(two.send("a"))  # no flow
    sink(three.throw(KeyError(source())))  # flow
    sink(four.send(source()))  # flow
    closing = tidy(source())
    sink(next(closing), closing.close())  # no flow


async def case_6_2_9_3_and_4_asynchronous_generators():
    async def echo():
        got = yield "a"
        try:
            yield got
        except KeyError as error:
            yield error

    one, two = echo(), echo()
    sink(await one.__anext__(), await anext(two))  # no flow
    sink(await one.asend(source()))  # flow
    sink(await two.asend("a"))  # no flow
    sink(await two.athrow(KeyError(source())))  # flow
    sink(await one.aclose(), await two.aclose())  # no flow


class Node:
    def __init__(self, value, following=None):
        self.value, self.following = value, following


def case_6_3_1_attribute_references():
    chain = Node("a", Node("b", Node(source())))
    sink(chain.following.following.value)  # flow
    sink(chain.following.value)  # no flow
    while chain.following:
        chain = chain.following
    sink(chain.value)  # flow


NAME, ROLE = 0, 1


def case_6_3_2_subscriptions():
    x = source()
    row = [x, "a"]
    sink(row[NAME])  # flow
    sink(row[ROLE])  # no flow
    sink(row[-2])  # flow
    sink(row[-1])  # no flow
    sink(row[len(row) - 2])  # flow
    sink({x: "a"}[x])  # no flow
    sink({b"a": x, b"b": "c"}[b"b"])  # over-reported
    sink({404: x, 500: "a"}[500])  # no flow


def case_6_3_3_slicings():
    class Window:
        def __getitem__(self, key):
            return key

    x = source()
    row = [x, "a", "b"]
    sink(row[:1])  # flow
    sink(row[1:])  # no flow
    sink(row[::-1][2])  # flow
    sink(row[-1:])  # no flow
    sink(row[:][1])  # no flow
    sink("abc"[: len(x)])  # no flow
    sink(Window()[x:].start)  # missed
    sink(Window()[1:2, x])  # flow


def case_6_3_4_calls():
    x = source()
    sink(first(x))  # flow
    sink(first("a", x))  # no flow
    sink(first(b="a", a=x))  # flow
    sink(first(b=x, a="a"))  # no flow
    sink(first(*[x, "a"]))  # flow
    sink(first(*["a", x]))  # no flow
    sink(first(*["a"], *[x]))  # over-reported
    sink(first(b=x, *["a"]))  # no flow
    sink(first(**{"a": x}))  # flow
    sink(first(**{"a": "a"}, **{"b": x}))  # no flow
    sink(first(**dict(a="a", b=x)))  # no flow
    sink(first(each for each in [x]).__next__())  # flow
    actions = {"keep": first, "size": len}
    sink(actions["keep"](x))  # flow
    sink(actions["size"](x))  # no flow


async def case_6_4_await():
    dirty, clean = later(source()), later("a")
    sink(await dirty)  # flow
    sink(await clean)  # no flow
    sink((await later(Node(source()))).value)  # flow
    sink((await later(Node(source()))).following)  # no flow


def case_6_5_and_6_power_and_unary_operators():
    n = int(source())
    sink(n**1)  # flow
    sink(-n)  # flow
    sink(+n)  # flow
    sink(~n)  # flow
    sink(-len(str(n)) ** 2)  # no flow


def case_6_7_binary_arithmetic():
    x, n = source(), int(source())
    sink(n * 1 // 1 - 0)  # flow
    sink(n / 1)  # flow
    sink(n % 10**9)  # flow
    sink(2 * x)  # flow
    sink("-" * len(x))  # no flow
    sink("%s" % x)  # flow
    sink("%s %s" % ("a", x))  # flow
    sink("%(a)s" % {"a": x})  # flow
    sink("%(a)s" % {"a": "b", "c": x})  # no flow
    sink(b"%s" % x.encode())  # flow
    sink((["a"] + [x])[1])  # flow
    sink((("a",) + (x,))[0])  # no flow
    rows = [[]] * 2
    rows[0].append(x)
    sink(rows[1])  # flow


def case_6_8_and_9_shifts_and_bitwise_operators():
    x, n = source(), int(source())
    sink(n << 0 >> 0)  # flow
    sink(n & n | 0 ^ 0)  # flow
    sink({"a"} | {x})  # flow
    sink({"a"} ^ {x})  # flow
    sink({x} & {x})  # flow
    sink({"a"} - {x})  # no flow
    sink(({"a": "b"} | {"c": x})["c"])  # flow
    sink(({"a": "b"} | {"c": x})["a"])  # no flow
    sink({"a": x} | {"a": "b"})  # no flow


def case_6_10_comparisons():
    x = source()
    sink(x < "a", x <= "a", x > "a", x >= "a", x == "a", x != "a", "" < x < "a")  # no flow
    sink(x in ["a"], "a" not in x, x is None, x is not None)  # no flow
    "" < (kept := x) < "a"
    sink(kept)  # flow


def case_6_11_boolean_operations():
    x = source()
    sink(x or "a")  # flow
    sink("" or x)  # flow
    sink("a" and x)  # flow
    sink(x and "a")  # over-reported
    sink(not x)  # no flow
    sink((None or {"a": x, "b": "c"})["b"])  # no flow


def case_6_12_assignment_expressions():
    if size := len(x := source()):
        sink(x)  # flow
        sink(size)  # no flow
    [last := each for each in [x]]
    sink(last)  # flow
    pending = [x]
    while pending and (item := pending.pop()):
        sink(item)  # flow
    (x := "a")
    sink(x)  # no flow


def case_6_13_conditional_expressions():
    x = source()
    sink(x if x else "a")  # flow
    sink("a" if not x else x)  # flow
    sink("a" if x else "b")  # no flow


def case_6_14_lambdas():
    x = source()
    sink((lambda: x)())  # flow
    sink((lambda x: x)("a"))  # no flow
    sink((lambda a, /, *b, c=x, **d: c)("a"))  # flow
    sink((lambda a, /, *b, c=x, **d: c)("a", c="b"))  # no flow
    sink((lambda a: lambda b: a)(x)("a"))  # flow
    sink((lambda a: lambda b: a)("a")(x))  # no flow
    y = "a"
    late, early = lambda: y, lambda y=y: y
    y = x
    sink(late())  # flow
    sink(early())  # no flow


def case_6_15_expression_lists():
    pair = source(), "a"
    longer = "b", *pair
    sink(longer[1])  # flow
    sink(longer[0])  # no flow
    sink(longer[2])  # no flow


def case_6_16_evaluation_order():
    x = "a"
    pair = x, (x := source())
    sink(pair[0])  # no flow
    sink(pair[1])  # flow
    sink(first(x, x := "a"))  # flow
    row = []
    sink(first("".join(row), row.append(source())))  # no flow
    row = []
    sink(first(row, row.append(source())))  # flow


def case_6_17_operator_precedence():
    x = source()
    sink("a" + x == "b")  # no flow
    sink(x or "a" == "b")  # flow
    sink((x or "a") == "b")  # no flow
