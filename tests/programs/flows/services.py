"""Pieces of small applications."""
import asyncio
import contextlib
import dataclasses
import functools
import io
import sys
import typing

from marks import framework, sink, source


class Request:
    def __init__(self, **fields):
        for name, value in fields.items():
            setattr(self, name, value)
class App:
    def __init__(self):
        self.routes, self.hooks = {}, []
    def route(self, path):
        def register(view):
            self.routes[path] = view
            return view
        return register
    def before(self, hook):
        self.hooks.append(hook)
        return hook
    def dispatch(self, path, request):
        for hook in self.hooks:
            hook(request)
        return self.routes[path](request)
app = App()
@app.before
def identify(request):
    request.user = source()
@app.route("/")
def index(request):
    sink(request.user)  # flow
    sink(request.method)  # no flow
    return request.query


def case_routing():
    sink(app.dispatch("/", Request(query=source(), method="a")))  # flow


class Link:
    following = None
    def then(self, link):
        self.following = link
        return link
    def handle(self, text):
        return self.following.handle(text) if self.following else text
class Upper(Link):
    def handle(self, text):
        return super().handle(text.upper())
class Command:
    def __init__(self, action, *args, **kwargs):
        self.action, self.args, self.kwargs = action, args, kwargs
    def execute(self):
        return self.action(*self.args, **self.kwargs)
def second(a, b="b"):
    return b
class Lazy:
    _value = None
    @property
    def value(self):
        if self._value is None:
            self._value = source()
        return self._value
class Named:
    def __set_name__(self, owner, name):
        self.name = "_" + name
    def __get__(self, instance, owner):
        return getattr(instance, self.name)
    def __set__(self, instance, value):
        setattr(instance, self.name, value)
class Form:
    title = Named()
class Attributes(dict):
    __getattr__ = dict.__getitem__
    __setattr__ = dict.__setitem__
class Rows(list):
    def last(self):
        return self[-1]
T = typing.TypeVar("T")
class Maybe(typing.Generic[T]):
    __slots__ = ("value",)
    def __init__(self, value: T):
        self.value = value
    def map(self, function):
        return type(self)(function(self.value))
    def __or__(self, function):
        return self.map(function)


def case_objects():
    head = Link(); head.then(Upper()).then(Link())
    sink(head.handle(source()))  # flow
    sink(head.handle("a"))  # no flow
    sink(Command(second, "a", b=source()).execute())  # flow
    sink(Command(second, source(), "b").execute())  # no flow
    lazy = Lazy(); lazy.value
    sink(lazy._value)  # flow
    one, two = Form(), Form(); one.title, two.title = source(), "a"
    sink(one.title)  # flow
    sink(two.title)  # no flow
    table = Attributes(a=source()); table.b = source(); table["c"] = "a"
    sink(table.a)  # flow
    sink(table["b"])  # flow
    sink(table.c)  # no flow
    sink(Rows(["a", source()]).last())  # flow
    sink((Maybe(source()) | str.strip | str.upper).value)  # flow
    sink(Maybe(source()).map(len).value)  # no flow


def memoize(function):
    cache = {}
    def wrapper(key):
        if key not in cache:
            cache[key] = function(key)
        return cache[key]
    return wrapper
@memoize
def load(key):
    return source()
@memoize
def constant(key):
    return "a"
def with_token(cls):
    cls.token = source()
    return cls
@with_token
class Client: ...
def add_reader(cls):
    def read(self):
        return source()
    cls.read = read
    return cls
@add_reader
class Extended: ...
def logged(method):
    @functools.wraps(method)
    def wrapper(self, *args, **kwargs):
        return method(self, *args, **kwargs)
    return wrapper
class Profile:
    name = role = "a"
    @logged
    def rename(self, name):
        self.name = name
    @classmethod
    @logged
    def named(cls, name):
        profile = cls(); profile.rename(name)
        return profile


def case_decorators():
    sink(load("a"))  # flow
    sink(constant("a"))  # no flow
    sink(Client().token)  # flow
    sink(Extended().read())  # flow
    sink(Profile.named(source()).name)  # flow
    sink(Profile.named(source()).role)  # no flow
    profile = Profile.named(source()); profile.rename("a")
    sink(profile.name)  # over-reported
    patched = Profile(); patched.rename = lambda name: name
    sink(patched.rename(source()))  # flow


class Repository:
    def __init__(self):
        self.rows = {}
    def save(self, row):
        self.rows[row.key] = row
    def find(self, key):
        return self.rows.get(key)
@dataclasses.dataclass
class Row:
    key: int
    text: str = "a"
class Work:
    def __init__(self, repository):
        self.repository, self.pending = repository, []
    def __enter__(self):
        return self
    def __exit__(self, *details):
        while self.pending:
            self.repository.save(self.pending.pop())
class Refusal(Exception):
    def __init__(self, text, code):
        super().__init__(f"refused: {text}")
        self.code = code


def case_storage():
    repository = Repository()
    with Work(repository) as work:
        work.pending.append(Row(1, source()))
    sink(repository.find(1).text)  # flow
    sink(repository.find(1).key)  # no flow
    other = Repository(); other.save(Row(1))
    other.find(1).text = source()
    sink(other.rows[1].text)  # flow
    try:
        raise Refusal(source(), 1)
    except Refusal as error:
        sink(str(error))  # flow
        sink(error.code)  # no flow


def case_streams():
    out = io.StringIO()
    print("a", source(), file=out)
    sink(out.getvalue())  # flow
    sink("%s %s" % ("a", len(source())))  # no flow
    with contextlib.ExitStack() as stack:
        sink(stack.enter_context(contextlib.nullcontext(source())))  # flow
    sys.argv.append(source())
    sink(sys.argv.pop())  # flow
    import os
    os.environ["CFL_CASE"] = source()
    sink(os.environ["CFL_CASE"])  # flow
    sink(os.getenv("CFL_CASE"))  # flow
    del os.environ["CFL_CASE"]


class Connection:
    async def __aenter__(self):
        self.greeting = source()
        return self
    async def __aexit__(self, *details): ...
    def __aiter__(self):
        self.done = False
        return self
    async def __anext__(self):
        if self.done:
            raise StopAsyncIteration
        self.done = True
        return self.greeting
async def settle(future):
    future.set_result(source())
class Mailbox:
    def __init__(self):
        self.letters = asyncio.Queue()
    async def read(self):
        return await self.letters.get()
    async def write(self):
        await self.letters.put(source())


async def case_async():
    async with Connection() as connection:
        async for line in connection:
            sink(line)  # flow
    future = asyncio.get_running_loop().create_future()
    asyncio.ensure_future(settle(future))
    sink(await future)  # flow
    box = Mailbox()
    letter, nothing = await asyncio.gather(box.read(), box.write())
    sink(letter)  # flow
    sink(nothing)  # no flow
    box = Mailbox()
    tasks = [asyncio.create_task(box.read()) for _ in range(1)]
    await box.write()
    sink(await asyncio.gather(*tasks))  # flow


def printer():
    while True:
        sink((yield))  # flow
def stage(target):
    while True:
        target.send((yield).upper())


def case_coroutine_pipeline():
    last = printer(); next(last)
    first = stage(last); next(first)
    first.send(source())


class Base:
    def setUp(self):
        self.state = {"user": source(), "mode": "a"}
class Page(Base):
    def get(self):
        sink(self.state["user"])  # flow
        sink(self.state["mode"])  # no flow
class Unrelated:
    state = {"user": "a"}
    def get(self):
        sink(self.state["user"])  # no flow


def case_framework():
    framework(Page, "setUp", "get")
    framework(Unrelated, "get")


def case_mutation_in_loops():
    rows = [[], []]
    for row in rows:
        row += [source()]
    sink(rows)  # flow
    a = b = []
    a.append(source())
    sink(b)  # flow
    tree = node = {}
    for key in ("a", "b"):
        node = node.setdefault(key, {})
    node["c"] = source()
    sink(tree["a"]["b"]["c"])  # missed
    pending, seen = [Row(1, source())], []
    while pending:
        seen.append(pending.pop(0).key)
    sink(seen)  # no flow
    line = ["a", source()]
    for _ in range(2):
        last = line.pop(0)
    sink(last)  # flow
    line = ["a", source()]; holder = {"a": line}
    holder["a"].pop(0)
    sink(line.pop(0))  # flow
    line = [source(), "a"]
    if len(line) > 5:
        line.pop(0)
    sink(line[0])  # flow
    line = [source()]; same = line; line += ["a"]; same.append("b"); line.pop(); line.pop()
    sink(line, same)  # flow
