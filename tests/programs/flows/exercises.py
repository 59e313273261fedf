"""Short programs of the kind that is written to try an analyser."""
import collections
import configparser
import copy
import enum
import functools
import string
import sys

from marks import sink, source

ROWS = ["a", source()]
ROWS.pop(0)
sink(ROWS[0])  # flow
STACK = [source()]
def grow():
    STACK.append("a")
grow()
STACK.pop()
sink(STACK)  # flow


class Box:
    def __init__(self, value="a"):
        self.value = value
    def clear(self):
        self.value = "a"
    def copy_from(self, other):
        self.value = other.value
class Proxy:
    def __init__(self, target):
        self._target = target
    def __getattr__(self, name):
        return getattr(self._target, name)
class Stack:
    def __init__(self):
        self._items = []
    def push(self, item):
        self._items.append(item)
    def pop(self):
        return self._items.pop()
class Subject:
    def __init__(self):
        self.observers = []
    def attach(self, observer):
        self.observers.append(observer)
    def notify(self, text):
        for observer in self.observers:
            observer.update(text)
class Observer:
    last = "a"
    def update(self, text):
        self.last = text
class Visitor:
    def visit(self, node):
        return getattr(self, "visit_" + type(node).__name__)(node)
    def visit_Box(self, node):
        return node.value
class Container:
    def __init__(self):
        self._makers = {}
    def register(self, name, maker):
        self._makers[name] = maker
    def resolve(self, name):
        return self._makers[name]()
class Kind(enum.Enum):
    A = 1
    B = 2


def case_patterns():
    sink(Proxy(Box(source())).value)  # flow
    sink(Proxy(Box()).value)  # no flow
    one, two = Stack(), Stack()
    one.push(source()); two.push("a")
    sink(one.pop())  # flow
    sink(two.pop())  # no flow
    subject, near, far = Subject(), Observer(), Observer()
    subject.attach(near); subject.notify(source())
    sink(near.last)  # flow
    sink(far.last)  # no flow
    sink(Visitor().visit(Box(source())))  # flow
    container = Container()
    container.register("dirty", lambda: Box(source())); container.register("clean", Box)
    sink(container.resolve("dirty").value)  # flow
    sink(container.resolve("clean").value)  # no flow


def put(table, key, value):
    table[key] = value
def get(table, key):
    return table[key]
def rebind(box):
    box = Box(source())
def pick(flag, a, b):
    return a if flag else b
def fill(holder, rows):
    holder.value.append(source())
    sink(rows)  # flow
def read_first(box, other):
    sink(box.value)  # no flow
    other.value = source()


def case_helpers():
    table = {}
    put(table, "a", source()); put(table, "b", "c")
    sink(get(table, "a"))  # flow
    sink(get(table, "b"))  # no flow
    box = Box(); rebind(box)
    sink(box.value)  # no flow
    box.copy_from(Box(source()))
    twin = copy.copy(box); box.clear()
    sink(box.value)  # no flow
    sink(twin.value)  # flow
    holder = Box([])
    fill(holder, holder.value)
    read_first(Box(), Box())


def case_library():
    x = source()
    parser = configparser.ConfigParser()
    parser.add_section("s"); parser.set("s", "a", "b"); parser.set("s", "c", x)
    sink(parser.get("s", "c"))  # flow
    sink(parser.get("s", "a"))  # no flow
    sink(parser["s"]["c"])  # flow
    parser["t"] = {"a": x}
    sink(parser.get("t", "a"), dict(parser.items("t")))  # flow
    parser = configparser.ConfigParser(); parser.read_string("[s]\na = " + x)
    sink(parser["s"].get("a"))  # flow
    sink(parser.get("s", "a"))  # flow
    sink("%(a)s" % {"a": x})  # flow
    sink(string.Template("$a").substitute(a=x))  # flow
    sink("{1}".format(x, "a"))  # no flow
    sink("{:{}}".format("a", 2, x))  # no flow
    sink("{} {}".format("a", x))  # flow
    sink("%(a)s" % {"a": "b", "c": x})  # no flow
    sink(dict(zip(["a", "b"], [x, "c"]))["a"])  # flow
    table = {"a": x, "b": "c"}
    sink({k: v for k, v in table.items()}["b"])  # no flow
    del table["a"]
    sink(table)  # no flow
    line = collections.deque(["a"]); line.append(x)
    sink(line.pop())  # flow
    sink({Kind.A: x, Kind.B: "a"}[Kind.B])  # no flow
    sink("".join(reversed(x))[::-1])  # flow
    sink("".join(chr(ord(c)) for c in x))  # flow


@functools.lru_cache(maxsize=None)
def cached(text):
    return text
@functools.singledispatch
def render(value):
    return "a"
@render.register(str)
def _(value):
    return value
CURRENT = "a"
def reset():
    global CURRENT
    CURRENT = "a"
def accumulate():
    total = ""
    while True:
        total += yield total


def case_functions():
    sink(cached(source()))  # flow
    sink(cached("a"))  # no flow
    sink(render(source()))  # flow
    late = [lambda: text for text in ("a", source())]
    sink(late[0]())  # flow
    text = "a"
    early = lambda text=text: text
    text = source()
    sink(early())  # no flow
    pick.note = source()
    sink(pick.note)  # flow
    sums = accumulate(); next(sums); sums.send(source())
    sink(sums.send("a"))  # flow
    use = sink
    use(source())  # flow
    read = source
    sink(read())  # flow
    sink(globals()["cached"](source()))  # flow
    sink(getattr(sys.modules[__name__], "cached")(source()))  # flow


def store_then_read(one, others):
    one.append(source())
    sink(others)  # flow


def case_one_argument_inside_another():
    row = []
    store_then_read(row, [row])


def case_messages_that_quote_a_value():
    try:
        int(source() + "x")
    except KeyError as error:
        sink(error)  # no flow
    except ValueError as error:
        sink(str(error))  # flow
    try:
        {"a": source()}["b" * 2]
    except KeyError as error:
        sink(error)  # no flow
