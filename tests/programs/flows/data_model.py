"""The language reference's chapter on the data model."""
from dataclasses import InitVar, asdict, dataclass, field, replace
from collections import namedtuple
from functools import cached_property
from types import SimpleNamespace
from typing import NamedTuple, TypedDict

from marks import framework, sink, source


class Box:
    def __init__(self, value="a", other="b"):
        self.value = value
        self.other = other

    def get(self):
        return self.value

    def set(self, value):
        self.value = value
        return self

    def reset(self):
        self.value = "a"


def case_fields():
    box, clean = Box(source()), Box()
    sink(box)  # flow
    sink(box.value)  # flow
    sink(box.get())  # flow
    sink(box.other)  # no flow
    sink(clean.get())  # no flow
    box.value = "a"
    sink(box)  # no flow
    sink(clean.value)  # no flow
    clean.set(source())
    sink(clean.value)  # flow
    clean.reset()
    sink(clean.value)  # no flow
    sink(Box().set(source()).get())  # flow
    sink(Box(source()).set("a").get())  # no flow
    clean.other = source()
    del clean.other
    sink(clean)  # no flow


def case_nested():
    outer = Box(Box(Box()))
    outer.value.value.other = source()
    sink(outer.value.value.other)  # flow
    sink(outer.value.other, outer.other, outer.value.value.value)  # no flow
    outer.value.value.other = "a"
    sink(outer)  # no flow
    outer.get().get().set(source())
    sink(outer.value.value.value)  # flow


def identity(value):
    return value


def fill(box, value):
    box.value = value


def fill_inner(box, value):
    box.value.set(value)


def case_aliases():
    a = Box()
    b = a
    b.value = source()
    sink(a.value)  # flow
    c = Box()
    identity(c).value = source()
    sink(c.value)  # flow
    d = Box()
    holder = Box(d)
    d.value = source()
    sink(holder.value.value)  # flow
    e = Box()
    row = [e, Box()]
    row[0].value = source()
    sink(e.value)  # flow
    sink(row[1].value)  # no flow
    f = Box()
    fill_inner(Box(f), source())
    sink(f.value)  # flow
    g, h = Box(), Box()
    either = g if a else h
    either.other = source()
    sink(g.other)  # flow
    for each in [h]:
        each.value = source()
    sink(h.value)  # flow
    i = Box(Box())
    inner = i.value
    fill_inner(i, source())
    sink(inner.value)  # flow


def case_not_aliases():
    a, b = Box(source()), Box()
    either = a if a else b
    either.other = "c"
    sink(b.value)  # no flow
    holder = Box(Box())
    old = holder.value
    holder.value = Box()
    old.value = source()
    sink(holder.value.value)  # no flow
    box = Box()
    before = box.value
    fill(box, source())
    sink(before)  # no flow
    other = Box()
    fill(other, "a")
    sink(other.value)  # no flow


class Guarded:
    def __init__(self):
        self.__hidden = "a"

    @property
    def value(self):
        return self.__hidden

    @value.setter
    def value(self, new):
        self.__hidden = new

    @value.deleter
    def value(self):
        self.__hidden = "a"

    @property
    def ignored(self):
        return "a"

    @ignored.setter
    def ignored(self, new):
        pass

    @cached_property
    def loud(self):
        return self.value.upper()


def case_properties():
    guarded = Guarded()
    guarded.ignored = source()
    sink(guarded.ignored, guarded.value)  # no flow
    guarded.value = source()
    sink(guarded.value)  # flow
    sink(guarded._Guarded__hidden)  # flow
    sink(guarded.loud)  # flow
    del guarded.value
    sink(guarded.value)  # no flow


class Stored:
    def __set_name__(self, owner, name):
        self.name = name

    def __get__(self, instance, owner):
        return instance.raw

    def __set__(self, instance, value):
        instance.raw = value

    def __delete__(self, instance):
        instance.raw = "a"


class Described:
    value = Stored()


def case_descriptors():
    one, two = Described(), Described()
    one.value, two.value = source(), "a"
    sink(one.value)  # flow
    sink(two.value)  # no flow
    del one.value
    sink(one.value)  # no flow


class Proxy:
    def __init__(self, target):
        self.target = target

    def __getattr__(self, name):
        return getattr(self.target, name)


class Recorder:
    def __setattr__(self, name, value):
        sink(value)  # flow
        object.__setattr__(self, name, value)


class Everything:
    def __getattribute__(self, name):
        return source()


class Slotted:
    __slots__ = ("a", "b")


def case_attribute_hooks():
    sink(Proxy(Box(source())).value)  # flow
    sink(Proxy(Box()).value)  # no flow
    recorder = Recorder()
    recorder.kept = source()
    sink(recorder.kept)  # flow
    sink(Everything().anything)  # flow
    slotted = Slotted()
    slotted.a, slotted.b = source(), "a"
    sink(slotted.a)  # flow
    sink(slotted.b)  # no flow


def case_named_attributes():
    box = Box()
    setattr(box, "value", source())
    sink(box.value)  # flow
    sink(getattr(box, "value"))  # flow
    sink(getattr(box, "other"))  # no flow
    sink(getattr(box, "missing", source()))  # flow
    sink(getattr(box, "get")())  # flow
    sink(getattr(box, "".join(["val", "ue"])))  # flow
    sink(vars(box)["value"])  # flow
    sink(box.__dict__["other"])  # no flow
    other = Box()
    other.__dict__["value"] = source()
    sink(other.value)  # flow
    other.__dict__.update(extra=source())
    sink(other.extra)  # flow
    sink(other.other)  # no flow


class Settings:
    shared = "a"
    fixed = "b"
    log = []

    @classmethod
    def remember(cls, value):
        cls.shared = value

    @classmethod
    def make(cls, value):
        made = cls()
        made.own = value
        return made

    @staticmethod
    def second(a, b):
        return b


class SubSettings(Settings):
    pass


def case_class_attributes():
    Settings.remember(source())
    sink(SubSettings().shared)  # flow
    sink(Settings.fixed)  # no flow
    Settings().log.append(source())
    sink(Settings.log)  # flow
    sink(Settings.make(source()).own)  # flow
    sink(SubSettings.make("a").own)  # no flow
    sink(Settings().second("a", source()))  # flow
    sink(Settings.second(source(), "a"))  # no flow


def case_methods_as_values():
    box = Box(source())
    getter = box.get
    sink(getter())  # flow
    sink(Box.get(box))  # flow
    other = Box()
    setter = other.set
    setter(source())
    sink(other.value)  # flow
    sink(Box(box.get).value())  # flow
    sink(Box(Box().get, source()).value())  # no flow


class Base:
    def __init__(self, value):
        self.value = value

    def run(self, value):
        return self.step(value)

    def step(self, value):
        return value


class Cleaning(Base):
    def step(self, value):
        return "a"


class Extending(Base):
    def __init__(self, value):
        super().__init__(value)

    def step(self, value):
        return super().step(value) + "a"


def apply_step(worker, value):
    return worker.step(value)


def case_inheritance():
    sink(Extending(source()).value)  # flow
    sink(Extending("a").run(source()))  # flow
    sink(Cleaning("a").run(source()))  # no flow
    sink(apply_step(Base("a"), source()))  # flow
    sink(apply_step(Cleaning("a"), source()))  # no flow


@dataclass
class Record:
    name: str
    note: str = "a"
    tags: list = field(default_factory=list)


@dataclass
class Derived(Record):
    seed: InitVar[str] = "a"

    def __post_init__(self, seed):
        self.grown = seed


class Row(NamedTuple):
    left: str
    right: str


Duo = namedtuple("Duo", "left right")


class Options(TypedDict):
    a: str
    b: str


def case_records():
    record = Record(source())
    sink(record.name)  # flow
    sink(record.note)  # no flow
    sink(asdict(record)["name"])  # flow
    sink(asdict(record)["note"])  # no flow
    sink(replace(record, note="b").name)  # flow
    sink(replace(Record("a"), note=source()).note)  # flow
    record.tags.append(source())
    sink(Record("a").tags)  # no flow
    sink(Derived("a", seed=source()).grown)  # flow
    sink(Derived("a", note=source()).name)  # no flow
    for row in (Row(source(), "a"), Duo(source(), "a")):
        left, right = row
        sink(row.left)  # flow
        sink(row[0])  # flow
        sink(left)  # flow
        sink(row.right, row[1], right)  # no flow
        sink(row._asdict()["left"])  # flow
        sink(row._replace(right=source()).right)  # flow
    sink(Options(a=source(), b="c")["a"])  # flow
    sink(Options(a=source(), b="c")["b"])  # no flow
    sink(SimpleNamespace(a=source(), b="c").a)  # flow
    sink(SimpleNamespace(a=source(), b="c").b)  # no flow


class Shown:
    def __init__(self, shown, hidden):
        self.shown = shown
        self.hidden = hidden

    def __str__(self):
        return self.shown

    def __repr__(self):
        return self.shown

    def __bytes__(self):
        return self.shown.encode()

    def __int__(self):
        return int(self.shown)


class Formatted:
    def __format__(self, spec):
        return spec


def case_conversions():
    sink(str(Shown(source(), "a")))  # flow
    sink(f"{Shown(source(), 'a')}")  # flow
    sink(bytes(Shown(source(), "a")))  # flow
    sink(int(Shown(source(), "a")))  # flow
    sink(str(Shown("a", source())))  # no flow
    sink(repr(Shown("a", source())))  # no flow
    sink(f"{Shown('a', source())!r}")  # no flow
    sink(int(Shown("1", source())))  # no flow
    sink(format(Formatted(), source()))  # flow


class Number:
    def __init__(self, value):
        self.value = value

    def __add__(self, other):
        return Number(other)

    def __radd__(self, other):
        return self.value

    def __sub__(self, other):
        return "a"

    def __matmul__(self, other):
        return other

    def __imul__(self, other):
        self.value = other
        return self

    def __neg__(self):
        return self.value

    def __abs__(self):
        return self.value

    def __eq__(self, other):
        return other

    def __lt__(self, other):
        return self.value

    def __hash__(self):
        return 1

    def __bool__(self):
        sink(self.value)  # flow
        return True

    def __call__(self, value):
        return self.value


def case_operators():
    sink((Number("a") + source()).value)  # flow
    sink((Number(source()) + "a").value)  # no flow
    sink(1 + Number(source()))  # flow
    sink(Number(source()) - source())  # no flow
    sink(Number("a") @ source())  # flow
    sink(-Number(source()))  # flow
    sink(abs(Number(source())))  # flow
    sink(Number("a") == source())  # flow
    sink(1 > Number(source()))  # flow
    sink(hash(Number(source())))  # no flow
    sink(Number(source())("a"))  # flow
    sink(Number("a")(source()))  # no flow
    number = alias = Number("a")
    number *= source()
    sink(alias.value)  # flow
    added = Number("a")
    added += source()
    sink(added.value)  # flow
    if Number(source()):
        pass


class Table:
    def __init__(self):
        self.cells = {}

    def __getitem__(self, key):
        return self.cells[key]

    def __setitem__(self, key, value):
        self.cells[key] = value

    def __delitem__(self, key):
        sink(key)  # flow

    def __contains__(self, key):
        sink(key)  # flow
        return False

    def __len__(self):
        return len(self.cells)

    def __iter__(self):
        yield from self.cells.values()

    def __reversed__(self):
        return iter(["a"])


class Cursor:
    def __init__(self, value):
        self.left = [value]

    def __iter__(self):
        return self

    def __next__(self):
        if not self.left:
            raise StopIteration
        return self.left.pop()

    def __aiter__(self):
        return self

    async def __anext__(self):
        if not self.left:
            raise StopAsyncIteration
        return self.left.pop()

    def __await__(self):
        yield from ()
        return self.left[0]


class Fallback(dict):
    def __missing__(self, key):
        return key


class Listing(list):
    def push(self, value):
        self.append(value)


def case_containers():
    table = Table()
    table["a"], table["b"] = source(), "c"
    sink(table["a"])  # flow
    sink(table["b"])  # no flow
    sink(len(table))  # no flow
    sink(list(table))  # flow
    sink(list(reversed(table)))  # no flow
    sink(source() in table)  # no flow
    del table[source()]
    for each in Cursor(source()):
        sink(each)  # flow
    (only,) = Cursor(source())
    sink(only)  # flow
    sink(identity(*Cursor(source())))  # flow
    sink(next(Cursor("a")))  # no flow
    sink(Fallback()[source()])  # flow
    sink(Fallback(a=source())["a"])  # flow
    listing = Listing()
    listing.push(source())
    sink(listing[0])  # flow


async def case_asynchronous():
    async for each in Cursor(source()):
        sink(each)  # flow
    sink(await Cursor(source()))  # flow
    sink(await Cursor("a"))  # no flow


class Created:
    def __new__(cls, value):
        made = super().__new__(cls)
        made.value = value
        return made

    def __class_getitem__(cls, item):
        return item

    def __init_subclass__(cls, option):
        sink(option)  # flow


class Child(Created, option=source()):
    pass


class Meta(type):
    def __call__(cls, value):
        sink(value)  # flow
        return super().__call__(value)

    def __instancecheck__(cls, instance):
        sink(instance)  # flow
        return False


class Made(metaclass=Meta):
    def __init__(self, value):
        self.value = value


def case_creation():
    sink(Created(source()).value)  # flow
    sink(Created("a").value)  # no flow
    sink(Created[source()])  # flow
    sink(Made(source()).value)  # flow
    sink(Made("a").value)  # no flow
    isinstance(source(), Made)


class Handler:
    def setup(self):
        self.user = source()
        self.mode = "a"
        self.history = []

    def note(self):
        self.history.append(self.user)

    def handle(self):
        sink(self.user)  # flow
        sink(self.mode)  # no flow
        sink(self.history)  # flow


class Unrelated:
    user = "a"

    def handle(self):
        sink(self.user)  # no flow


def case_framework():
    framework(Handler, "setup", "note", "handle")
    framework(Unrelated, "handle")


class Shut:
    def open(self):
        self.__class__ = Opened

    def take(self, value):
        pass


class Opened(Shut):
    def take(self, value):
        sink(value)  # flow


def case_an_object_that_changes_its_class():
    door = Shut()
    door.open()
    door.take(source())


class Preferences(dict):
    def __init__(self, file):
        object.__setattr__(self, "file", file)

    def __getattr__(self, key):
        return self[key]


def case_an_attribute_that_is_set_past_the_hook():
    options = Preferences("a")
    options.update({source(): source(), "name": source()})
    sink(options.file)  # no flow
    sink(options.name)  # flow
