"""Classes that extend outside ones, that are made again, or that point back at their owner."""

import abc
import ast
import cmd
import os
import string
import xml.sax
from collections.abc import Mapping, MutableMapping

from marks import sink, source


class Constants(ast.NodeVisitor):
    def __init__(self):
        self.found, self.other = [], []

    def visit_Constant(self, node):
        self.found.append(node.value)


class Idle(ast.NodeVisitor):
    def visit_Constant(self, node):
        sink(node.value)  # no flow


class Renamer(ast.NodeTransformer):
    def __init__(self, name):
        self.name = name

    def visit_Name(self, node):
        return ast.Name(self.name)


def case_visitors():
    visitor = Constants()
    visitor.visit(ast.parse(repr(source())))
    sink(visitor.found)  # flow
    sink(visitor.other)  # no flow
    Idle().visit(ast.parse("'fixed'"))
    sink(ast.unparse(Renamer(source()).visit(ast.parse("a"))))  # flow
    sink(ast.unparse(Renamer("b").visit(ast.parse("a"))))  # no flow


class Shell(cmd.Cmd):
    def do_run(self, line):
        sink(line)  # flow

    def default(self, line):
        sink(line)  # flow

    def describe(self, line="fixed"):
        sink(line)  # no flow


class Quoting(string.Formatter):
    def format_field(self, value, spec):
        sink(value)  # flow
        return repr(value)


class Reader(xml.sax.ContentHandler):
    def characters(self, content):
        sink(content)  # flow


def case_other_bases():
    Shell().onecmd(f"run {source()}")
    Shell().onecmd(f"other {source()}")
    Shell().describe()
    sink(Quoting().format("{}", source()))  # flow
    xml.sax.parseString(f"<a>{source()}</a>".encode(), Reader())


class Dispatcher:
    def __init__(self):
        self.seen, self.other = [], []

    def handle(self, kind, value):
        getattr(self, "on_" + kind.lower())(value)

    def on_add(self, value):
        self.seen.append(value)


def case_a_method_by_its_start():
    dispatcher = Dispatcher()
    dispatcher.handle("ADD", source())
    sink(dispatcher.seen)  # flow
    sink(dispatcher.other)  # no flow


class Table(MutableMapping):
    def __init__(self):
        self._rows, self.title = {}, "fixed"

    def __getitem__(self, key):
        return self._rows[key]

    def __setitem__(self, key, value):
        self._rows[key] = value

    def __delitem__(self, key):
        del self._rows[key]

    def __iter__(self):
        return iter(self._rows)

    def __len__(self):
        return len(self._rows)


class Fixed(Mapping):
    def __init__(self, hidden):
        self.hidden = hidden

    def __getitem__(self, key):
        return "fixed"

    def __iter__(self):
        return iter(["a"])

    def __len__(self):
        return 1


class Duck:
    def __init__(self, value):
        self.value = value

    def keys(self):
        return ["a"]

    def __getitem__(self, key):
        return self.value


class Pairs:
    def __init__(self, value):
        self.value = value

    def __iter__(self):
        yield "a", self.value


def named(a):
    return a


def case_mappings_of_ones_own():
    table = Table()
    table["a"] = source()
    sink(dict(table)["a"])  # flow
    sink({**table}["a"])  # flow
    sink(named(**table))  # flow
    plain, other = {}, Table()
    plain.update(table)
    other.update(table)
    sink(plain["a"])  # flow
    sink(other["a"])  # flow
    sink(other.title)  # no flow
    sink(dict(Fixed(source()))["a"])  # no flow
    sink(named(**Fixed(source())))  # no flow
    sink(named(**Duck(source())))  # flow
    sink(named(**Duck("fixed")))  # no flow
    sink(dict(Pairs(source()))["a"])  # flow


def by_constant(value):
    sink(value)  # flow


def task_clean(value):
    sink(value)  # flow


def never_named(value):
    sink(value)  # no flow


def case_globals():
    globals()["by_constant"](source())
    globals().get("task_" + "CLEAN".lower(), print)(source())
    never_named("fixed")


class Part:
    def __init__(self, owner):
        self.owner = owner


class Menu(Part):
    def __init__(self, title, window):
        super().__init__(window)
        self.title = title

    def note(self, text):
        self.owner.log.append(text)

    def rename(self, text):
        self.owner.name = text

    def owners_name(self):
        return self.owner.name


class Window:
    def __init__(self):
        self.log, self.name = [], "fixed"
        self.menu = Menu("file", self)

    def record(self, text):
        self.menu.note(text)
        return self.log


def case_a_part_that_points_back():
    first, second, third = Window(), Window(), Window()
    first.menu.note(source())
    sink(first.log)  # flow
    sink(first.name)  # no flow
    sink(second.log)  # no flow
    second.menu.rename(source())
    sink(second.name)  # flow
    sink(third.menu.owners_name())  # no flow
    third.name = source()
    sink(third.menu.owners_name())  # flow
    sink(third.menu.title)  # no flow
    sink(Window().record(source()))  # flow
    sink(Window().record("fixed"))  # no flow


def under(metaclass):
    def again(cls):
        members = {k: v for k, v in vars(cls).items() if k not in ("__dict__", "__weakref__")}
        return metaclass(cls.__name__, cls.__bases__, members)

    return again


def with_metaclass(metaclass, *bases):
    return metaclass("Base", bases, {})


@under(abc.ABCMeta)
class Remade:
    def keep(self, value):
        self.kept, self.other = value, "fixed"


class Old(with_metaclass(abc.ABCMeta, Remade)):
    pass


def case_classes_that_are_made_again():
    remade, old = Remade(), Old()
    remade.keep(source())
    old.keep(source())
    sink(remade.kept)  # flow
    sink(remade.other)  # no flow
    sink(old.kept)  # flow
    sink(old.other)  # no flow


class OnInstances(property):
    def __get__(self, instance, owner=None):
        return None if instance is None else super().__get__(instance, owner)


class Account:
    def __init__(self, name):
        self._name = name

    @OnInstances
    def name(self):
        return self._name


def case_a_property_that_hands_on():
    sink(Account(source()).name)  # flow
    sink(Account("fixed").name)  # no flow


class Folder:
    def __init__(self, name):
        self._name = name

    @property
    def path(self):
        return self._name

    def rename(self, name):
        self._name = name


def case_an_outside_object_with_a_like_attribute():
    Folder("a").rename(source())
    with os.scandir() as entries:
        sink([entry.path for entry in entries])  # no flow
