"""Idioms of ordinary application code, mixed as people mix them."""
import abc
import enum
import functools
import logging
import os
import threading
from collections import OrderedDict, defaultdict
from collections.abc import MutableMapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Generic, Optional, TypeVar, cast

from marks import framework, sink, source

T = TypeVar("T")


class Query:
    def __init__(self):
        self.filters = []
        self.table = "t"

    def where(self, text):
        self.filters.append(text)
        return self

    def build(self):
        return f"{self.table} " + " and ".join(self.filters)


def case_builder():
    sink(Query().where("a").where(source()).build())  # flow
    sink(Query().where("a").build())  # no flow
    query = Query()
    query.where("a").where(source())
    sink(query.build())  # flow
    sink(query.table)  # no flow


class Repository(abc.ABC):
    @abc.abstractmethod
    def save(self, value): ...


class Loud(Repository):
    def save(self, value):
        sink(value)  # flow


class Quiet(Repository):
    def save(self, value):
        sink(value)  # no flow


class Service:
    def __init__(self, repository: Repository):
        self._repository = repository

    def handle(self, value):
        self._repository.save(value)


def case_injection():
    Service(Loud()).handle(source())
    Service(Quiet()).handle("a")


HANDLERS = {}


def register(name):
    def decorate(function):
        HANDLERS[name] = function
        return function

    return decorate


@register("echo")
def echo(value):
    return value


@register("mute")
def mute(value):
    return "a"


def dispatch(name, value):
    return HANDLERS[name](value)


def case_registry():
    sink(dispatch("echo", source()))  # flow
    sink(dispatch("mute", source()))  # no flow


class Bus:
    def __init__(self):
        self.listeners = defaultdict(list)

    def on(self, event, listener):
        self.listeners[event].append(listener)

    def emit(self, event, *args, **kwargs):
        for listener in self.listeners[event]:
            listener(*args, **kwargs)


def case_events():
    bus, heard = Bus(), []
    bus.on("a", heard.append)
    bus.emit("a", source())
    sink(heard)  # flow
    other, seen = Bus(), {}
    other.on("a", lambda value: seen.update(last=value))
    other.emit("a", source())
    sink(seen["last"])  # flow


@dataclass
class Node:
    value: str
    next: Optional["Node"] = None
    children: list["Node"] = field(default_factory=list)

    def walk(self):
        yield self.value
        for child in self.children:
            yield from child.walk()


def case_structures():
    node = Node("a", Node("b", Node(source())))
    while node.next is not None:
        node = node.next
    sink(node.value)  # flow
    root = Node("a")
    root.children.append(Node(source()))
    sink(list(root.walk()))  # flow
    sink(root.value)  # no flow
    sink(list(Node("a").walk()))  # no flow


class Stack(Generic[T]):
    def __init__(self):
        self._items: list[T] = []

    def push(self, item: T) -> None:
        self._items.append(item)

    def pop(self) -> T:
        return self._items.pop()


def case_generic():
    one, two = Stack[str](), Stack[str]()
    one.push(source())
    two.push("a")
    sink(cast(str, one.pop()))  # flow
    sink(two.pop())  # no flow


def memoise(function):
    cache = {}

    def wrapper(key):
        if key not in cache:
            cache[key] = function(key)
        return cache[key]

    return wrapper


@memoise
def remembered(value):
    return value.upper()


@memoise
def forgotten(value):
    return "a"


def retry(function=None, *, times=2):
    if function is None:
        return functools.partial(retry, times=times)

    @functools.wraps(function)
    def wrapper(*args, **kwargs):
        for _ in range(times):
            try:
                return function(*args, **kwargs)
            except OSError:
                continue

    return wrapper


@retry(times=1)
def fetch(url):
    return url


@retry
def ping(url):
    return "a"


def case_decorators():
    sink(remembered(source()))  # flow
    sink(forgotten(source()))  # no flow
    sink(fetch(source()))  # flow
    sink(ping(source()))  # no flow


class Options:
    def __init__(self, **settings):
        for name, value in settings.items():
            setattr(self, name, value)


class Attributes(dict):
    def __getattr__(self, name):
        return self[name]


class Store(MutableMapping):
    def __init__(self):
        self.data = {}

    def __getitem__(self, key):
        return self.data[key]

    def __setitem__(self, key, value):
        self.data[key] = value

    def __delitem__(self, key):
        del self.data[key]

    def __iter__(self):
        return iter(self.data)

    def __len__(self):
        return len(self.data)


def case_dynamic_objects():
    sink(Options(name=source()).name)  # flow
    sink(Attributes(name=source()).name)  # flow
    store = Store()
    store.update(a=source())
    sink(store["a"])  # flow
    other = Store()
    other["a"], other["b"] = source(), "c"
    sink(other.get("a"))  # flow
    sink(other.get("b"))  # no flow
    sink(list(other.values()))  # flow


class Single:
    _instance = None

    @classmethod
    def get(cls):
        if cls._instance is None:
            cls._instance = cls()
        return cls._instance


LOCAL = threading.local()


def remember_user():
    Single.get().user = source()
    LOCAL.user = source()
    os.environ["CFL_TEST_MARK"] = source()


def case_shared_objects():
    remember_user()
    sink(Single.get().user)  # flow
    sink(LOCAL.user)  # flow
    sink(os.environ.pop("CFL_TEST_MARK"))  # flow
    sink(os.getcwd(), os.path.join("a", "b"), os.sep)  # no flow


def fill(row):
    row.append(source())


def rebind(row):
    row = [source()]


def swap(pair):
    pair["a"], pair["b"] = pair["b"], pair["a"]


def raising(row):
    row.append(source())
    raise KeyError


@contextmanager
def collecting(out):
    rows = []
    yield rows
    out.extend(rows)


def case_arguments():
    a, b, c = [], [], []
    fill(a)
    rebind(b)
    sink(a)  # flow
    sink(b)  # no flow
    pair = {"a": source(), "b": "c"}
    swap(pair)
    sink(pair["a"])  # no flow
    sink(pair["b"])  # flow
    try:
        raising(c)
    except KeyError:
        sink(c)  # flow
    rows = [[], []]
    for row in rows:
        fill(row)
    sink(rows[0])  # flow
    table = {"k": {}}
    for key, inner in table.items():
        inner["x"] = source()
    sink(table["k"]["x"])  # flow
    nested = cursor = {}
    for key in "ab":
        cursor = cursor.setdefault(key, {})
    cursor["x"] = source()
    sink(nested["a"]["b"]["x"])  # flow


class Mode(enum.Enum):
    KEEP = 1

    def apply(self, value):
        return value


class Mixin:
    def render(self):
        return self.text


class Page(Mixin):
    def __init__(self, text):
        self.text = text


class Job(threading.Thread):
    def __init__(self, payload):
        super().__init__()
        self.payload = payload

    def run(self):
        sink(self.payload)  # flow


class Parser:
    def feed(self):
        self._keep(source())

    def _keep(self, value):
        self.rows = OrderedDict(last=value, first="a")

    def close(self):
        self._flush()

    def _flush(self):
        sink(self.rows["last"])  # flow
        sink(self.rows["first"])  # no flow


def case_classes():
    sink(Mode.KEEP.apply(source()))  # flow
    sink(Page(source()).render())  # flow
    sink(Page("a").render())  # no flow
    sink(type(Page("a"))(source()).text)  # flow
    job = Job(source())
    job.start()
    job.join()
    framework(Parser, "feed", "close")


def case_text_handling():
    x = source()
    key, _, value = f"a={x}".partition("=")
    sink(value)  # flow
    sink(dict(part.split("=") for part in f"a={x}".split("&"))["a"])  # flow
    sink("".join(c for c in x if c.isdigit()))  # flow
    sink("".join(reversed(x[::-1])))  # flow
    sink(sorted({"a": x}.items(), key=lambda pair: pair[1])[0][0])  # no flow
    log = logging.getLogger("everyday")
    log.debug(x)
    sink(log.name)  # no flow
    parts = []
    for word in x.split():
        if word:
            parts += [word.strip()]
    sink(" ".join(parts))  # flow
