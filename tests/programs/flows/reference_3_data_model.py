"""Chapter 3 of the language reference, by section, with its special methods and attributes."""
import abc
import asyncio
import math
import operator
import sys
import types

from marks import sink, source


class Plain:
    def __init__(self, value="a"):
        self.value = value

    def get(self):
        return self.value


def case_3_1_objects_values_and_types():
    x = source()
    one = two = []
    three, four = [], []
    one.append(x)
    three.append(x)
    sink(two)  # flow
    sink(four)  # no flow
    frozen = ([], [])
    frozen[0].append(x)
    sink(frozen[0])  # flow
    sink(frozen[1])  # no flow
    sink(id(x), type(x), type(x).__name__, x.__class__.__name__)  # no flow


def case_3_2_1_to_3_none_not_implemented_and_ellipsis():
    for constant in (None, NotImplemented, ...):
        x = source()
        sink({constant: x}[constant])  # flow
        x = constant
        sink(x)  # no flow


def case_3_2_4_numbers():
    n = int(source())
    sink(float(n))  # flow
    sink(complex(n, 1).real)  # flow
    sink(n.numerator)  # flow
    sink(bool(n))  # no flow
    sink(n.bit_length())  # no flow


def case_3_2_5_to_7_sequences_sets_and_mappings():
    x = source()
    sink(x[:], x.encode()[:])  # flow
    sink((x, "a")[1], [x, "a"][1])  # no flow
    sink(bytearray(x, "ascii"))  # flow
    sink(frozenset({x}))  # flow
    sink(len({x}))  # no flow
    grid = {(0, 0): x, (0, 1): "a"}
    sink(grid[0, 0])  # flow
    sink(grid[0, 1])  # no flow
    flags = {True: x, False: "a", None: "b"}
    sink(flags[True])  # flow
    sink(flags[False])  # no flow
    sink(flags[None])  # no flow


def case_3_2_8_1_attributes_of_functions():
    x = source()

    def greet(name=x, *, mark="!"):
        return name

    def closed():
        return x

    def typed(name: x):
        pass

    def later(name="a", *, mark="!"):
        return name, mark

    sink(greet.__defaults__)  # missed
    sink(greet.__kwdefaults__)  # no flow
    sink(greet.__name__, greet.__qualname__, greet.__module__, greet.__code__.co_name)  # no flow
    sink(closed.__closure__[0].cell_contents)  # missed
    sink(typed.__annotations__["name"])  # missed
    sink(closed.__globals__["__name__"])  # no flow
    later.__defaults__ = (x,)
    sink(later()[0])  # missed
    later.__doc__ = x
    later.route = x
    sink(later.__doc__)  # flow
    sink(later.route)  # flow
    sink(later.__dict__["route"])  # flow
    sink(later.__name__)  # no flow


def case_3_2_8_2_instance_methods():
    dirty, clean = Plain(source()).get, Plain().get
    sink(dirty())  # flow
    sink(clean())  # no flow
    sink(dirty.__self__.value)  # flow
    sink(dirty.__func__(Plain()))  # no flow
    sink(clean.__func__(Plain(source())))  # flow
    sink(dirty.__name__)  # no flow
    sink(Plain.get(Plain(source())))  # flow
    sink(types.MethodType(Plain.get, Plain(source()))())  # flow


async def case_3_2_8_3_to_5_generator_and_coroutine_functions():
    def produce(value):
        yield value

    async def compute(value):
        return value

    async def stream(value):
        yield value

    sink(next(produce(source())))  # flow
    sink(next(produce("a")))  # no flow
    sink(await compute(source()))  # flow
    sink(await compute("a"))  # no flow
    sink([each async for each in stream(source())])  # flow
    sink([each async for each in stream("a")])  # no flow


def case_3_2_8_6_and_7_builtin_functions_and_methods():
    rows, others = [], []
    push, show, size = rows.append, repr, len
    push(source())
    sink(rows)  # flow
    sink(others)  # no flow
    sink(show(rows))  # flow
    sink(size(rows))  # no flow
    join = ", ".join
    sink(join(rows))  # flow
    sink(join(others))  # no flow


def case_3_2_8_8_and_9_classes_and_instances_as_callables():
    class Prefixer:
        def __init__(self, prefix):
            self.prefix = prefix

        def __call__(self, text, unused=None):
            return self.prefix + text

    make = Prefixer
    sink(make(source())("a"))  # flow
    sink(make("a")(source()))  # flow
    sink(make("a")("b", source()))  # no flow


def case_3_2_9_modules():
    module = types.ModuleType("made")
    module.token = source()
    module.level = "a"
    sink(module.token)  # flow
    sink(module.__dict__["token"])  # flow
    sink(module.level, module.__name__, module.__doc__, module.__spec__)  # no flow


def case_3_2_10_custom_classes():
    class Base:
        token = source()
        level = "a"

    class Child(Base):
        pass

    class Shadow(Base):
        token = "a"

    sink(Child.token)  # flow
    sink(Child.level, Shadow.token)  # no flow
    sink(Base.__dict__["token"])  # missed
    sink(Child.__bases__[0].token)  # missed
    sink(Child.__mro__[1].token)  # missed
    sink(Base.__subclasses__()[0].token)  # flow
    sink(Base.__name__, Base.__qualname__, Base.__module__, Base.__doc__)  # no flow


def case_3_2_11_class_instances():
    class Shared:
        rows = []
        token = source()

    one, two = Shared(), Shared()
    one.rows.append(source())
    sink(two.rows)  # flow
    sink(one.__class__.token)  # flow
    one.token = "a"
    sink(one.token)  # no flow
    sink(two.token)  # flow
    item = Plain()
    item.__dict__["extra"] = source()
    sink(item.extra)  # flow
    sink(item.value)  # no flow
    other = Plain()
    other.__dict__.update(item.__dict__)
    sink(other.extra)  # flow
    sink(other.value)  # no flow
    sink(list(vars(other)))  # no flow


def case_3_2_12_file_objects():
    import io

    buffer = io.StringIO(source())
    for line in buffer:
        sink(line)  # flow
    sink(buffer.tell())  # no flow


def case_3_2_13_internal_types():
    x = source()
    sink(sys._getframe().f_locals["x"])  # missed
    sink(sys._getframe().f_code.co_name)  # no flow
    try:
        raise KeyError(x)
    except KeyError as error:
        sink(error.__traceback__.tb_lineno)  # no flow
    sink(slice(x, 1).start)  # flow
    sink(slice(x, 1).stop)  # no flow

    class Tools:
        static = staticmethod(lambda value: value)
        bound = classmethod(lambda cls, value: cls.__name__)

    sink(Tools().static(x))  # flow
    sink(Tools().bound(x))  # no flow


def case_3_3_1_new_init_and_del():
    class Made:
        def __new__(cls, first, second):
            self = super().__new__(cls)
            self.first = first
            return self

        def __init__(self, first, second):
            self.second = second

    class Text(str):
        def __new__(cls, value):
            return super().__new__(cls, value.strip())

    class Finalised:
        def __init__(self, value):
            self.value = value

        def __del__(self):
            sink(self.value)  # flow

    sink(Made(source(), "a").first)  # flow
    sink(Made(source(), "a").second)  # no flow
    sink(Made("a", source()).second)  # flow
    sink(Text(source()).upper())  # flow
    sink(Text("a").upper())  # no flow
    Finalised(source())


def case_3_3_1_repr_str_bytes_and_format():
    class Secret(Plain):
        def __repr__(self):
            return "hidden"

        def __str__(self):
            return self.value

        def __bytes__(self):
            return self.value.encode()

        def __format__(self, spec):
            return spec

    secret = Secret(source())
    sink(str(secret))  # flow
    sink(f"{secret!s}")  # flow
    sink("%s" % secret)  # flow
    sink(bytes(secret))  # flow
    sink(repr(secret), ascii(secret), f"{secret!r}")  # no flow
    sink(f"{secret}", format(secret), "{}".format(secret))  # no flow
    sink("%r" % secret)  # over-reported
    sink(str([secret]))  # over-reported
    sink(format(Secret(), source()))  # flow
    sink(f"{Secret():{source()}}")  # flow


def case_3_3_1_comparisons_hash_and_bool():
    class Column:
        def __lt__(self, other):
            return "<" + other

        def __le__(self, other):
            return "<=" + other

        def __eq__(self, other):
            return "=" + other

        def __ne__(self, other):
            return "differs"

        def __gt__(self, other):
            return ">" + other

        def __ge__(self, other):
            return ">=" + other

    class Key(Plain):
        def __hash__(self):
            sink(self.value)  # flow
            return 1

        def __bool__(self):
            sink(self.value)  # flow
            return True

    x, column = source(), Column()
    sink(column < x)  # flow
    sink(column <= x)  # flow
    sink(column == x)  # flow
    sink(column > x)  # flow
    sink(column >= x)  # flow
    sink(x < column)  # flow
    sink(x == column)  # missed
    sink(column != x)  # no flow
    sink(column == "a")  # no flow
    sink(hash(Key(x)), not Key(x))  # no flow


def case_3_3_2_attribute_access():
    class Proxy:
        def __init__(self, target):
            self.target = target

        def __getattr__(self, name):
            return getattr(self.target, name)

    class Record:
        def __init__(self):
            object.__setattr__(self, "data", {})

        def __setattr__(self, name, value):
            self.data[name] = value

        def __getattr__(self, name):
            return self.data[name]

        def __delattr__(self, name):
            sink(self.data.pop(name))  # flow

        def __dir__(self):
            return list(self.data.values())

    class Loud:
        def __getattribute__(self, name):
            return source()

    class Echo:
        def __getattr__(self, name):
            return name

    sink(Proxy(Plain(source())).value)  # flow
    sink(Proxy(Plain(source())).get())  # flow
    sink(Proxy(Plain()).get())  # no flow
    record = Record()
    record.token = source()
    record.level = "a"
    sink(record.token)  # flow
    sink(record.level)  # no flow
    sink(dir(record))  # flow
    del record.token
    sink(Loud().anything)  # flow
    sink(getattr(Echo(), source()))  # missed
    sink(Echo().anything)  # no flow


def case_3_3_2_1_module_attribute_access():
    class Lazy(types.ModuleType):
        def __getattr__(self, name):
            return source()

    sink(Lazy("made").anything)  # flow
    sink(Lazy("made").__name__)  # no flow


def case_3_3_2_2_and_3_descriptors():
    class Field:
        def __set_name__(self, owner, name):
            self.name = "_" + name

        def __get__(self, instance, owner=None):
            return getattr(instance, self.name)

        def __set__(self, instance, value):
            setattr(instance, self.name, value)

        def __delete__(self, instance):
            sink(getattr(instance, self.name))  # flow

    class User:
        name = Field()
        role = Field()

        @property
        def masked(self):
            return "***"

        @masked.setter
        def masked(self, value):
            self.hidden = value

        @masked.deleter
        def masked(self):
            self.hidden = "a"

    user, other = User(), User()
    user.name, user.role, other.name = source(), "a", "b"
    sink(user.name)  # flow
    sink(user.role)  # no flow
    sink(other.name)  # no flow
    del user.name
    other.masked = source()
    sink(other.masked)  # no flow
    sink(other.hidden)  # flow
    del other.masked
    sink(other.hidden)  # no flow


def case_3_3_2_4_slots():
    class Point:
        __slots__ = ("x", "y")

        def __init__(self, *values):
            for name, value in zip(self.__slots__, values):
                setattr(self, name, value)

    point = Point("a", "b")
    point.x = source()
    sink(point.x)  # flow
    sink(point.y)  # no flow
    sink(Point(source(), "a").x)  # flow


def case_3_3_3_class_creation():
    class Plugin:
        def __init_subclass__(cls, /, token="a", level="b", **rest):
            super().__init_subclass__(**rest)
            cls.token = token
            sink(level)  # no flow

    class One(Plugin, token=source()):
        pass

    sink(One.token)  # flow


def case_3_3_3_1_to_7_metaclasses():
    class Meta(type):
        @classmethod
        def __prepare__(meta, name, bases, **options):
            return {"prepared": source()}

        def __new__(meta, name, bases, namespace, option="a"):
            sink(option)  # missed
            sink(namespace["declared"])  # missed
            sink(name)  # no flow
            namespace["added"] = source()
            return super().__new__(meta, name, bases, namespace)

        def __init__(cls, name, bases, namespace, **options):
            cls.late = source()

        def __call__(cls, value):
            return super().__call__(value)

        def describe(cls):
            return cls.declared

    class Model(Plain, metaclass=Meta, option=source()):
        declared = source()
        level = "a"

    class Alias:
        def __mro_entries__(self, bases):
            return (Plain,)

    class Aliased(Alias()):
        pass

    sink(Model.prepared)  # missed
    sink(Model.added)  # missed
    sink(Model.late)  # flow
    sink(Model.describe())  # flow
    sink(Model.level)  # no flow
    sink(Model(source()).value)  # flow
    sink(Model("a").value)  # no flow
    sink(Aliased(source()).get())  # flow
    sink(type("Made", (), {"token": source()}).token)  # missed
    sink(type("Made", (Plain,), {})(source()).get())  # flow


def case_3_3_4_instance_and_subclass_checks():
    class Meta(abc.ABCMeta):
        def __instancecheck__(cls, instance):
            sink(instance)  # flow
            return instance

        def __subclasscheck__(cls, subclass):
            sink(subclass)  # flow
            return subclass

    class Anything(metaclass=Meta):
        pass

    sink(isinstance(source(), Anything), issubclass(source(), Anything))  # no flow


def case_3_3_5_generic_types():
    class Tagged:
        def __class_getitem__(cls, tag):
            return tag

    sink(Tagged[source()])  # flow
    sink(Tagged["a"])  # no flow
    sink(list[str]([source()]))  # flow


def case_3_3_6_callable_objects():
    class Collector:
        def __init__(self):
            self.seen = []

        def __call__(self, value):
            self.seen.append(value)

    one, two = Collector(), Collector()
    one(source())
    two("a")
    sink(one.seen)  # flow
    sink(two.seen)  # no flow


def case_3_3_7_container_types():
    class Table:
        def __init__(self):
            self.rows = {}

        def __len__(self):
            return len(self.rows)

        def __length_hint__(self):
            return 0

        def __getitem__(self, key):
            return self.rows[key]

        def __setitem__(self, key, value):
            self.rows[key] = value

        def __delitem__(self, key):
            del self.rows[key]

        def __iter__(self):
            return iter(self.rows)

        def __reversed__(self):
            return reversed(self.rows.values())

        def __contains__(self, key):
            sink(key)  # flow
            return key

    class Fallback(dict):
        def __missing__(self, key):
            return key

    class Indexed(Plain):
        def __getitem__(self, index):
            return [self.value][index]

    class Countdown(Plain):
        def __iter__(self):
            return self

        def __next__(self):
            if self.value is None:
                raise StopIteration
            value, self.value = self.value, None
            return value

    table = Table()
    table["token"] = source()
    table["level"] = "a"
    sink(table["token"])  # flow
    sink(table["level"])  # no flow
    sink(list(table))  # no flow
    sink(list(reversed(table)))  # flow
    sink(len(table), operator.length_hint(table), source() in table)  # no flow
    del table["token"]
    sink(table.rows)  # no flow
    sink(Fallback()[source()])  # flow
    sink(Fallback()["a"])  # no flow
    sink(list(Indexed(source())))  # flow
    sink([*Countdown(source())])  # flow
    sink([*Countdown()])  # no flow


class Forward(Plain):
    def __add__(self, other): return other
    def __sub__(self, other): return other
    def __mul__(self, other): return other
    def __matmul__(self, other): return other
    def __truediv__(self, other): return other
    def __floordiv__(self, other): return other
    def __mod__(self, other): return other
    def __divmod__(self, other): return other
    def __pow__(self, other): return other
    def __lshift__(self, other): return other
    def __rshift__(self, other): return other
    def __and__(self, other): return other
    def __xor__(self, other): return other
    def __or__(self, other): return other


def case_3_3_8_binary_operators():
    x, a, d = source(), Forward(), Forward(source())
    sink(a + x)  # flow
    sink(a - x)  # flow
    sink(a * x)  # flow
    sink(a @ x)  # flow
    sink(a / x)  # flow
    sink(a // x)  # flow
    sink(a % x)  # flow
    sink(divmod(a, x))  # flow
    sink(a**x)  # flow
    sink(pow(a, x))  # flow
    sink(a << x)  # flow
    sink(a >> x)  # flow
    sink(a & x)  # flow
    sink(a ^ x)  # flow
    sink(a | x)  # flow
    sink(d + 1, d - 1, d * 1, d @ 1, d / 1, d // 1, d % 1, d**1, d << 1, d >> 1, d & 1, d ^ 1, d | 1)  # no flow
    sink(divmod(d, 1), pow(d, 1))  # no flow


class Reflected(Plain):
    __radd__ = __rsub__ = __rmul__ = __rmatmul__ = __rtruediv__ = lambda self, other: self.value
    __rfloordiv__ = __rmod__ = __rdivmod__ = __rpow__ = __rlshift__ = __radd__
    __rrshift__ = __rand__ = __rxor__ = __ror__ = __radd__


def case_3_3_8_reflected_operators():
    n, a, d = int(source()), Reflected(), Reflected(source())
    sink(1 + d)  # flow
    sink(1 - d)  # flow
    sink(1 * d)  # flow
    sink(1 @ d)  # flow
    sink(1 / d)  # flow
    sink(1 // d)  # flow
    sink(1 % d)  # flow
    sink(divmod(1, d))  # flow
    sink(1**d)  # flow
    sink(1 << d)  # flow
    sink(1 >> d)  # flow
    sink(1 & d)  # flow
    sink(1 ^ d)  # flow
    sink(1 | d)  # flow
    sink("a" + d)  # flow
    sink(n + a, n - a, n * a, n @ a, n / a, n // a, n % a, n**a, n << a, n >> a, n & a, n ^ a, n | a)  # no flow


class InPlace(Plain):
    def replace(self, other):
        self.value = other
        return self

    __iadd__ = __isub__ = __imul__ = __imatmul__ = __itruediv__ = __ifloordiv__ = replace
    __imod__ = __ipow__ = __ilshift__ = __irshift__ = __iand__ = __ixor__ = __ior__ = replace


def case_3_3_8_augmented_operators():
    x = source()
    a = InPlace(); a += x; sink(a.value)  # flow
    a = InPlace(); a -= x; sink(a.value)  # flow
    a = InPlace(); a *= x; sink(a.value)  # flow
    a = InPlace(); a @= x; sink(a.value)  # flow
    a = InPlace(); a /= x; sink(a.value)  # flow
    a = InPlace(); a //= x; sink(a.value)  # flow
    a = InPlace(); a %= x; sink(a.value)  # flow
    a = InPlace(); a **= x; sink(a.value)  # flow
    a = InPlace(); a <<= x; sink(a.value)  # flow
    a = InPlace(); a >>= x; sink(a.value)  # flow
    a = InPlace(); a &= x; sink(a.value)  # flow
    a = InPlace(); a ^= x; sink(a.value)  # flow
    a = twin = InPlace(); a |= x; sink(twin.value)  # flow
    a = InPlace(x); a += "a"; sink(a.value)  # no flow
    a = Forward(); a += x; sink(a)  # flow


def case_3_3_8_unary_operators_and_conversions():
    class Number:
        def __init__(self, value, other):
            self.value, self.other = value, other

        def __neg__(self): return self.value
        def __pos__(self): return self.value
        def __abs__(self): return self.value
        def __invert__(self): return self.value
        def __complex__(self): return complex(self.value)
        def __int__(self): return self.value
        def __float__(self): return float(self.value)
        def __index__(self): return self.value
        def __round__(self, digits=0): return self.value
        def __trunc__(self): return self.value
        def __floor__(self): return self.value
        def __ceil__(self): return self.value

    d, a = Number(int(source()), 1), Number(1, source())
    sink(-d)  # flow
    sink(+d)  # flow
    sink(abs(d))  # flow
    sink(~d)  # flow
    sink(complex(d).real)  # flow
    sink(int(d))  # flow
    sink(float(d))  # flow
    sink(operator.index(d))  # flow
    sink(round(d))  # flow
    sink(math.trunc(d))  # flow
    sink(math.floor(d))  # flow
    sink(math.ceil(d))  # flow
    sink(-a, +a, ~a, complex(a), int(a), float(a))  # no flow
    sink(abs(a), round(a), hex(a), operator.index(a))  # no flow
    sink(math.trunc(a), math.floor(a), math.ceil(a))  # no flow


def case_3_3_9_context_managers():
    class Guard(Plain):
        def __enter__(self):
            return self.value

        def __exit__(self, kind, error, traceback):
            sink(kind)  # no flow
            self.error = error
            return True

    with Guard(source()) as value:
        sink(value)  # flow
    guard = Guard()
    with guard as value:
        sink(value)  # no flow
        raise KeyError(source())
    sink(guard.error)  # flow


def case_3_3_10_positional_arguments_in_class_patterns():
    class Pair:
        __match_args__ = ("right", "left")

        def __init__(self, left, right):
            self.left, self.right = left, right

    match Pair(source(), "a"):
        case Pair(first, second):
            sink(first)  # no flow
            sink(second)  # flow


def case_3_3_12_special_method_lookup():
    class Named:
        def __str__(self):
            return "a"

    named = Named()
    named.__str__ = lambda: source()
    sink(str(named))  # over-reported
    sink(named.__str__())  # flow


async def case_3_4_1_awaitable_objects():
    class Ready(Plain):
        def __await__(self):
            yield from asyncio.sleep(0).__await__()
            return self.value

    class Deferred(Plain):
        async def load(self):
            return self.value

        def __await__(self):
            return self.load().__await__()

    sink(await Ready(source()))  # flow
    sink(await Ready())  # no flow
    sink(await Deferred(source()))  # flow
    sink(await Deferred())  # no flow


def case_3_4_2_coroutine_objects():
    async def echo(value):
        return value

    try:
        echo(source()).send(None)
    except StopIteration as stop:
        sink(stop.value)  # missed
    try:
        echo("a").throw(KeyError(source()))
    except KeyError as error:
        sink(error)  # missed
    sink(echo(source()).close())  # over-reported


async def case_3_4_3_and_4_asynchronous_iterators_and_context_managers():
    class Cursor(Plain):
        def __aiter__(self):
            return self

        async def __anext__(self):
            return self.value

        async def __aenter__(self):
            return self

        async def __aexit__(self, kind, error, traceback):
            self.error = error
            return True

    async with Cursor(source()) as dirty, Cursor() as clean:
        async for row in dirty:
            sink(row)  # flow
            break
        sink(await anext(aiter(dirty)))  # flow
        sink(await anext(clean))  # no flow
        raise KeyError(source())
    sink(clean.error)  # flow
