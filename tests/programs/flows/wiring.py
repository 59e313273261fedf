"""Objects that are wired together: shared parts, registries, singletons and signals."""

import argparse
import collections
import contextlib
import dataclasses
import functools
import io
import pkgutil
import shutil
from email.message import EmailMessage
from xml.etree import ElementTree

from marks import sink, source


class Users:
    def __init__(self, client):
        self.client = client

    def token(self):
        return self.client.token


class Client:
    def __init__(self):
        self.token = "a"
        self.users = Users(self)


def case_a_part_that_knows_its_whole():
    one, other = Client(), Client()
    one.token = source()
    sink(one.users.token())  # flow
    sink(other.users.token())  # no flow


class Repository:
    def __init__(self):
        self.rows = ["a"]


class Service:
    def __init__(self, repository):
        self.repository = repository

    def put(self, row):
        self.repository.rows.append(row)

    def rows(self):
        return self.repository.rows


class Application:
    def __init__(self):
        repository = Repository()
        self.writer = Service(repository)
        self.reader = Service(repository)
        self.apart = Service(Repository())


def case_a_shared_part():
    application = Application()
    application.writer.put(source())
    sink(application.reader.rows())  # flow
    sink(application.apart.rows())  # no flow


@functools.lru_cache(maxsize=1)
def settings():
    return {"b": "a"}


def fresh():
    return {"a": "a"}


def configure():
    settings()["a"] = fresh()["a"] = source()


def case_a_cached_singleton():
    configure()
    sink(settings()["a"])  # flow
    sink(settings()["b"], fresh()["a"])  # no flow


class Signal:
    def __init__(self):
        self.slots = []

    def connect(self, slot):
        self.slots.append(slot)

    def fire(self, value):
        for slot in self.slots:
            slot(value)


def on_open(value):
    sink(value)  # flow


def on_close(value):
    sink(value)  # no flow


def case_two_signals():
    opened, closed = Signal(), Signal()
    opened.connect(on_open)
    closed.connect(on_close)
    opened.fire(source())
    closed.fire("a")


LISTENERS = collections.defaultdict(list)


def listen(event, listener):
    LISTENERS[event].append(listener)


def emit(event, value):
    for listener in LISTENERS[event]:
        listener(value)


def on_save(value):
    sink(value)  # flow


def on_load(value):
    sink(value)  # no flow


def case_events_by_name():
    listen("save", on_save), listen("load", on_load)
    emit("save", source()), emit("load", "a")


class Bus:
    def __init__(self):
        self.handlers = collections.defaultdict(list)

    def on(self, key):
        def register(handler):
            self.handlers[key].append(handler)
            return handler

        return register

    def emit(self, key, value):
        for handler in self.handlers[key]:
            handler(value)

    def post(self, event, value):
        for handler in self.handlers[type(event)]:
            handler(value)


BUS = Bus()


@BUS.on(Users)
def on_users(value):
    sink(value)  # flow


@BUS.on(Client)
def on_client(value):
    sink(value)  # no flow


def case_events_by_class():
    BUS.emit(Users, source()), BUS.emit(type(Client()), "a")
    BUS.post(Users(None), source()), BUS.post(Client(), "a")


def by_name(value):
    sink(value)  # flow


def case_a_function_that_is_imported_by_name():
    pkgutil.resolve_name("wiring:by_name")(source())


@dataclasses.dataclass
class Greet:
    text: str


@dataclasses.dataclass
class Run:
    text: str


def by_test(message):
    if isinstance(message, Run):
        sink(message.text)  # no flow
    else:
        sink(message.text)  # flow


def by_pattern(message):
    match message:
        case Run(text):
            sink(text)  # no flow
        case Greet(text):
            sink(text)  # flow


def case_messages_of_two_classes():
    by_test(Greet(source())), by_test(Run("a"))
    by_pattern(Greet(source())), by_pattern(Run("a"))


REGISTRY = {}


class Registering(type):
    def __new__(mcs, name, bases, namespace):
        cls = REGISTRY[name] = super().__new__(mcs, name, bases, namespace)
        return cls


class Registered(metaclass=Registering):
    def __init__(self, value):
        sink(value)  # flow


class Plugin:
    pass


class Shell(Plugin):
    def __init__(self, value):
        sink(value)  # flow


def command(arguments, value):
    sink(value)  # flow


def case_registries():
    REGISTRY["Registered"](source())
    for cls in Plugin.__subclasses__():
        cls(source())
    parser = argparse.ArgumentParser()
    parser.set_defaults(run=command)
    arguments = parser.parse_args([])
    arguments.run(arguments, source())


@contextlib.contextmanager
def translating():
    try:
        yield
    except KeyError as error:
        raise ValueError(f"no {error}") from None


def case_an_error_that_is_translated():
    try:
        with translating():
            raise KeyError(source())
    except ValueError as error:
        sink(str(error))  # flow


def case_documents():
    root = ElementTree.Element("a")
    ElementTree.SubElement(root, "b").text = source()
    sink(ElementTree.tostring(root))  # flow
    other, copy = ElementTree.Element("a"), io.StringIO()
    other.set("b", source())
    sink(ElementTree.tostring(other))  # flow
    shutil.copyfileobj(io.StringIO(source()), copy)
    sink(copy.getvalue())  # flow
    mail = EmailMessage()
    mail.set_content(source())
    sink(mail.as_string())  # flow


def case_keys_that_a_read_adds():
    groups = collections.defaultdict(list)
    groups[source()].append("a")
    sink(list(groups))  # flow
    sink(list(groups.values()))  # no flow


def handle(environ):
    environ["a"] = source()
    sink(environ.get("a"))  # flow
    sink(environ.get("b"))  # no flow


def case_a_mapping_of_unknown_type():
    handle(eval("{}"))
