"""Lookup, construction and the calls that syntax makes."""
import asyncio
from dataclasses import dataclass


class Top:
    def who(self): pass
    def run(self): self.hook()
    def __init_subclass__(cls): pass


class Left(Top):
    def who(self): super().who()
    def hook(self): pass


class Right(Top):
    def who(self): super().who()


class Bottom(Left, Right):
    def __new__(cls): return super().__new__(cls)
    def __init__(self): pass

    @classmethod
    def make(cls): return cls()

    @staticmethod
    def plain(): pass

    @property
    def size(self): return 1


class Meta(type):
    def __init__(cls, *args): pass
    def __call__(cls): return super().__call__()
    def describe(cls): pass


class Made(metaclass=Meta):
    def __init__(self): pass


class Lazy:
    def __set_name__(self, owner, name): pass
    def __get__(self, instance, owner): return 1
    def __set__(self, instance, value): pass


class Owner:
    value = Lazy()


@dataclass
class Record:
    made: Made

    def __post_init__(self): pass


class Everything:
    def __add__(self, other): return self
    def __rmul__(self, other): return self
    def __getitem__(self, key): return 1
    def __setitem__(self, key, value): pass
    def __contains__(self, key): return True
    def __bool__(self): return True
    def __len__(self): return 0
    def __str__(self): return ""
    def __lt__(self, other): return True
    def __iter__(self): yield 1
    def __enter__(self): return self
    def __exit__(self, *details): pass
    def __call__(self): pass
    def __await__(self): yield from ()


class Visitor:
    def visit(self, node): getattr(self, "visit_" + node)()
    def visit_a(self): pass
    def visit_b(self): pass
    def unrelated(self): pass


def factory(base):
    class Built(base):
        def hook(self): pass
    return Built


def syntax(x):
    x + 1, 2 * x, x[0], 1 in x, x < 1, len(x), f"{x}", x()
    x[0] = 1
    if x:
        with x:
            for _ in x:
                pass


async def waiting(x):
    await x


def guarded(check):
    def guard(text):
        return check(text)

    return staticmethod(guard)


class Guarding(type):
    def __new__(meta, name, bases, namespace):
        if "accepts" in namespace:
            namespace["accepts"] = guarded(namespace["accepts"])
        return type.__new__(meta, name, bases, namespace)


class Format(metaclass=Guarding):
    def accepts(text):
        return text

    original = staticmethod(accepts)


Format.accepts("a"), Format.original("a")
bottom = Bottom.make()
bottom.who(), bottom.run(), bottom.plain(), bottom.size
Made.describe()
Record(Made())
Owner().value = Owner().value
syntax(Everything())
for kind in "a b".split():
    Visitor().visit(kind)
factory(Top)().run()
try:
    waiting(Everything()).send(None)
except StopIteration:
    pass
