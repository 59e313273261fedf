"""The ways in which people arrange classes."""
import abc
import dataclasses
from collections import namedtuple
from typing import NamedTuple

from marks import framework, sink, source


class Handler(abc.ABC):
    def handle(self, text):
        return self.prepare(text)
    @abc.abstractmethod
    def prepare(self, text): ...
class Raw(Handler):
    def prepare(self, text):
        return text
class Blank(Handler):
    def prepare(self, text):
        return ""
class Loud(Raw):
    def prepare(self, text):
        return super(Loud, self).prepare(text).upper()
class Muted:
    def prepare(self, text):
        return super().prepare("a")
class Mixed(Muted, Raw): ...
class Unmixed(Raw, Muted): ...


def case_hierarchies():
    sink(Loud().handle(source()))  # flow
    sink(Blank().handle(source()))  # no flow
    sink(Mixed().handle(source()))  # no flow
    sink(Unmixed().handle(source()))  # flow
    sink(Raw.prepare(Blank(), source()))  # flow
    handler = Raw()
    handler = Blank()
    sink(handler.handle(source()))  # no flow


def run_with(handler, text):
    return handler.handle(text)


class Service:
    def __init__(self, handler=None):
        self.handler = handler or Blank()
    def serve(self, text):
        return self.handler.handle(text)


class Live:
    def read(self):
        return source()
class Fixed:
    def read(self):
        return "a"
class Report:
    def __init__(self, reader):
        self._reader = reader
    def text(self):
        return self._reader.read()


def case_injection():
    sink(run_with(Raw(), source()))  # flow
    sink(run_with(Blank(), source()))  # no flow
    sink(Service(Raw()).serve(source()))  # flow
    sink(Service().serve(source()))  # no flow
    sink(Report(Live()).text())  # flow
    sink(Report(Fixed()).text())  # no flow


class Query:
    def __init__(self):
        self.table, self.terms = "", []
    def on(self, table):
        self.table = table
        return self
    def where(self, term):
        self.terms.append(term)
        return self
    def reset(self):
        self.terms = []
        return self
    def build(self):
        return self.table + " and ".join(self.terms)


def case_builders():
    sink(Query().on("a").where(source()).where("b").build())  # flow
    sink(Query().on(source()).on("a").build())  # no flow
    sink(Query().where(source()).reset().build())  # no flow
    query = Query()
    query.on("a").where(source())
    sink(query.terms)  # flow
    sink(query.table)  # no flow


class Settings:
    _instance = None
    def __new__(cls):
        if cls._instance is None:
            cls._instance = super().__new__(cls)
        return cls._instance
class Once(type):
    made = {}
    def __call__(cls, *args):
        if cls not in cls.made:
            cls.made[cls] = super().__call__(*args)
        return cls.made[cls]
class Session(metaclass=Once):
    user = role = "a"
class Store:
    _shared = None
    def __init__(self):
        self.rows = {"b": "c"}
    @classmethod
    def get(cls):
        if not cls._shared:
            cls._shared = cls()
        return cls._shared
class Borg:
    state = {}
    def __init__(self):
        self.__dict__ = self.state


def case_singletons():
    Settings().token = source()
    Settings().name = "a"
    sink(Settings().token)  # flow
    sink(Settings().name)  # no flow
    Session().user = source()
    sink(Session().user)  # flow
    sink(Session().role)  # no flow
    Store.get().rows["a"] = source()
    sink(Store.get().rows["a"])  # flow
    sink(Store.get().rows["b"])  # no flow
    Borg().token = source()
    sink(Borg().token)  # missed


class Plugin:
    known = {}
    def __init_subclass__(cls, key):
        Plugin.known[key] = cls
class Echo(Plugin, key="echo"):
    def run(self, text):
        return text


class Counter:
    seen = []
    label = "a"
    def note(self, text):
        self.seen.append(text)
    def rename(self, text):
        self.label = text


class Defaults:
    token = source()
    def __init__(self):
        self.token = "a"


def case_class_attributes():
    sink(Plugin.known["echo"]().run(source()))  # flow
    Counter().note(source())
    sink(Counter().seen)  # flow
    Counter().rename(source())
    sink(Counter().label, Counter.label)  # no flow
    sink(Defaults.token)  # flow
    sink(Defaults().token)  # over-reported


class Node:
    def __init__(self, value, next=None):
        self.value, self.next = value, next
class Chain:
    def __init__(self):
        self.head = None
    def append(self, value):
        if self.head is None:
            self.head = Node(value)
            return
        node = self.head
        while node.next:
            node = node.next
        node.next = Node(value)
    def __iter__(self):
        node = self.head
        while node:
            yield node.value
            node = node.next
class Tree:
    def __init__(self, name, parent=None):
        self.name, self.parent, self.children = name, parent, []
        if parent:
            parent.children.append(self)
    def names(self):
        return [self.name] + [name for child in self.children for name in child.names()]


def case_linked():
    chain, other = Chain(), Chain()
    chain.append("a"); chain.append(source()); other.append("b")
    sink(list(chain))  # flow
    sink(chain.head.next.value)  # flow
    sink(list(other))  # no flow
    nodes = Node("a", Node("b", Node(source())))
    sink(nodes.next.value)  # no flow
    sink(nodes.next.next.value)  # flow
    root = Tree("a")
    leaf = Tree("b", root)
    leaf.name = source()
    sink(root.names())  # flow
    sink(root.name)  # no flow
    ring = Node("a"); ring.next = ring
    ring.next.value = source()
    sink(ring.value)  # flow


def write_then_read(first, second):
    first.value = source()
    return second.value
def write_then_use(first, second, text):
    first.value = text
    sink(second.value)  # flow
def swap(first, second):
    first.value, second.value = second.value, first.value
def attach(holder, node):
    holder.next = node


def case_aliases():
    one = Node("a")
    sink(write_then_read(one, one))  # flow
    sink(write_then_read(Node("a"), Node("b")))  # no flow
    two = Node("a"); outer = Node("b", two)
    write_then_use(outer.next, two, source())
    left, right = Node(source()), Node("a")
    swap(left, right)
    sink(left.value)  # no flow
    sink(right.value)  # flow
    holder, inner = Node("a"), Node("b")
    attach(holder, inner)
    inner.value = source()
    sink(holder.next.value)  # flow
    delattr(inner, "value")
    sink(getattr(inner, "value", "a"))  # no flow


@dataclasses.dataclass
class Order:
    item: str
    note: str = "a"
    tags: list = dataclasses.field(default_factory=list)
    token: str = dataclasses.field(default_factory=source)
Point = namedtuple("Point", "x y")
class Pair(NamedTuple):
    left: str
    right: str = "a"
    def flipped(self):
        return Pair(self.right, self.left)
class Account:
    def __init__(self):
        self.__name = self._shown = "a"
    def _get(self):
        return self.__name
    def _set(self, name):
        self.__name = name
    name = property(_get, _set)
    @property
    def shown(self):
        return self._shown
    @shown.setter
    def shown(self, text):
        self._shown = "b"


def case_records():
    order = Order("a"); order.tags.append(source())
    sink(order.tags)  # flow
    sink(Order("a").tags)  # no flow
    sink(Order("a").token)  # flow
    sink(Order("a", token="b").token)  # over-reported
    sink(dataclasses.replace(Order(source()), item="a").item)  # no flow
    sink(Point(source(), "a")._replace(x="b").x)  # no flow
    sink(Point._make([source(), "a"])._asdict()["x"])  # flow
    left, right = Pair(source()).flipped()
    sink(left)  # no flow
    sink(right)  # flow
    account = Account(); account.name = account.shown = source()
    sink(account.name)  # flow
    sink(account.shown)  # no flow


class View:
    def setup(self):
        self.query, self.title = source(), "a"
        self.form = Node(source())
    def get(self):
        self._show(self.query)
        sink(self.title)  # no flow
        sink(self.form.value)  # flow
        self.query = "a"
        sink(self.query)  # no flow
    def _show(self, text):
        sink(text)  # flow


def case_framework():
    framework(View, "setup", "get")
