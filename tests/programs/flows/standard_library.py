"""The commonly used functions of the standard library, by module."""
import asyncio
import base64
import bisect
import collections
import concurrent.futures
import contextlib
import contextvars
import copy
import csv
import dataclasses
import fnmatch
import functools
import heapq
import hmac
import inspect
import io
import itertools
import json
import keyword
import math
import operator
import os
import pathlib
import pickle
import queue
import re
import secrets
import string
import sys
import textwrap
import threading
import types
import typing
import urllib.parse
import weakref

from marks import sink, source


@dataclasses.dataclass
class User:
    name: str = "a"
    role: str = "b"
    tags: list = dataclasses.field(default_factory=list)

    def get(self):
        return self.name


def keep(value):
    return value


def drop(value):
    return "a"


async def later(value):
    return value


def case_builtins():
    x = source()
    users = [User(x)]
    sink(sorted(users, key=lambda user: user.name)[0].role, max(users, key=User.get).role)  # no flow
    sink(next(filter(User.get, users)).role, next(reversed(users)).role)  # no flow
    sink(next((user for user in users if user.role), None).name)  # flow
    sink(dict(enumerate(users))[0].name)  # flow
    sink(dict(enumerate(users))[0].role)  # no flow
    sink(list(map(len, [x])), list(map(bool, [x])), list(range(len(x))))  # no flow
    sink(list(map(str, [x])))  # flow
    sink(list(map(lambda a, b=x: b, ["a"])))  # flow
    sink(list(map(lambda a, b: a, ["a"], [x])))  # no flow
    sink(list(map(lambda a, b, c, d: d, "a", "b", "c", [x])))  # flow
    sink(list(zip("a", "b", "c", "d", [x]))[0][4])  # flow
    sink(next(iter(lambda: x, "")))  # flow
    sink(next(iter(lambda: "a", x)))  # no flow
    sink(min([], default=x))  # flow
    sink(sum([users], [])[0].name)  # flow
    sink(sum([users], [])[0].role)  # no flow
    sink(getattr(users[0], "role", "a"), vars(users[0])["role"], hasattr(users[0], x))  # no flow
    sink(memoryview(x.encode()).tobytes())  # flow
    sink(abs(int(x)), round(int(x)))  # flow
    sink(divmod(int(x), 1)[0])  # flow
    sink(pow(int(x), 1))  # flow
    sink(print(x, file=io.StringIO()))  # no flow
    out = io.StringIO(); print("a", end=x, file=out); sink(out.getvalue())  # flow
    delattr(users[0], "name")
    sink(users[0].name)  # no flow


def case_collections():
    x = source()
    Row = collections.namedtuple("Row", "name role", defaults=["a"])
    row = Row(x)
    sink(row._replace(role="b").name)  # flow
    sink(row._asdict()["name"])  # flow
    sink(Row._make([x, "a"]).name)  # flow
    sink(row._asdict()["role"], row._fields, row._replace(name="a").role)  # no flow
    sink(row._replace(name="a").name)  # no flow
    sink(Row("a")._replace(role=x).name)  # no flow
    ordered = collections.OrderedDict(a=x, b="c")
    ordered.move_to_end("a")
    sink(ordered.popitem(last=True)[1])  # flow
    sink(collections.OrderedDict.fromkeys(["a"], x)["a"])  # flow
    sink(list(collections.OrderedDict.fromkeys(["a"], x)))  # no flow
    nested = collections.defaultdict(lambda: collections.defaultdict(list))
    nested["a"]["b"].append(x)
    sink(nested["a"]["b"])  # flow
    sink(nested["a"]["c"], list(nested))  # no flow
    sink(collections.defaultdict(lambda: x)["a"])  # flow
    counts = collections.Counter()
    counts[x] += 1
    sink(list(counts.elements()))  # flow
    sink(counts[x], counts.total(), list(counts.values()))  # no flow
    sink(collections.Counter(a=int(x))["a"])  # flow
    sink(collections.Counter({"a": int(x)})["a"])  # missed
    chain = collections.ChainMap({"b": "c"}, {"a": x})
    sink(chain.new_child()["a"])  # flow
    sink(chain.maps[1]["a"])  # flow
    sink(chain.parents["a"])  # flow
    sink(chain["b"])  # no flow
    sink(collections.UserDict(a=x).data["a"])  # flow
    sink(collections.UserList([x]).data[0])  # flow
    sink(collections.UserString(x).upper())  # flow

    class Settings(collections.UserDict):
        def token(self):
            return self.data["token"]

    sink(Settings(token=x).token())  # flow
    sink(Settings(token=x, level="a")["level"])  # no flow


def case_itertools():
    x = source()
    sink(next(itertools.cycle([x])))  # flow
    sink(list(itertools.compress([x], [1])))  # flow
    sink(list(itertools.compress(["a"], [x])))  # no flow
    sink(list(itertools.takewhile(bool, [x])))  # flow
    sink(list(itertools.dropwhile(lambda each: x, ["a"])), list(itertools.filterfalse(lambda each: x, "a")))  # no flow
    sink(list(itertools.accumulate(["a", x])))  # flow
    sink(list(itertools.tee([x])[1]))  # flow
    sink(list(itertools.pairwise(["a", x])))  # flow
    sink(list(itertools.permutations([x])))  # flow
    sink([a.role for a, _ in itertools.combinations([User(x), User()], 2)])  # no flow
    sink([b for _, b in itertools.zip_longest("a", "", fillvalue=x)])  # flow
    sink([a for a, _ in itertools.zip_longest("a", [x])])  # no flow
    sink([d for *_, d in itertools.product(*[["a"], [x]])])  # flow
    sink({k: list(g) for k, g in itertools.groupby([User(x)], operator.attrgetter("role"))}["b"])  # flow
    sink([k for k, _ in itertools.groupby([User(x)], key=operator.attrgetter("role"))])  # no flow


def case_functools():
    x = source()

    class Service:
        def __init__(self, token):
            self.token = token

        @functools.cached_property
        def header(self):
            return "Bearer " + self.token

        @functools.singledispatchmethod
        def render(self, value):
            return "a"

        @render.register
        def _(self, value: str):
            return value

        def pick(self, first, second):
            return first

        fixed = functools.partialmethod(pick, "a")

    sink(Service(x).header)  # flow
    sink(Service("a").header, Service("a").fixed(x))  # no flow
    sink(Service("a").render(x))  # flow
    sink(functools.partial(keep, x).args[0])  # missed
    sink(functools.partial(keep, value=x).keywords["value"])  # missed
    sink(functools.reduce(operator.add, [["a"], [x]]))  # flow
    sink(functools.reduce(operator.iadd, [[x]], []))  # flow
    sink(functools.reduce(operator.or_, [{"a": x}, {"b": "c"}])["b"])  # no flow
    sink(functools.reduce(operator.getitem, ["a", "b"], {"a": {"b": x}}))  # flow
    sink(functools.reduce(lambda total, each: total + len(each), [x], 0))  # no flow
    sink(functools.cache(keep)(x))  # flow
    sink(functools.cache(drop)(x), functools.lru_cache(None)(drop)(x))  # no flow
    sink(functools.lru_cache(8)(keep)(x))  # flow

    @functools.lru_cache
    def remembered(text):
        return "constant"

    sink(remembered(x))  # no flow
    sink(sorted(["a", "b"], key=functools.cmp_to_key(lambda a, b: len(x))))  # no flow


def case_operator():
    x = source()
    row = {"a": x, "b": "c", "d": "e"}
    sink(operator.itemgetter("b", "a")(row)[1])  # flow
    sink(operator.itemgetter("b", "a")(row)[0])  # no flow
    sink(operator.itemgetter("b", "d")(row))  # no flow
    sink(operator.itemgetter("a", "b")({"a": User(x), "b": "c"})[0].name)  # flow
    sink(operator.attrgetter("role", "name")(User(x))[1])  # flow
    sink(operator.attrgetter("name.role")(User(User(role=x))))  # missed
    sink(operator.attrgetter("role")(User(x)))  # no flow
    sink(operator.methodcaller("get")(User(x)))  # flow
    sink(operator.methodcaller("upper")(x))  # flow
    sink(operator.methodcaller("get")(User(role=x)))  # no flow
    sink(operator.concat("a", x))  # flow
    sink(operator.countOf([x], x), operator.indexOf([x], x), operator.eq(x, x))  # no flow
    rows = []; operator.iadd(rows, [x]); sink(rows)  # flow
    operator.delitem(row, "a")
    sink(row)  # no flow


def case_copy_and_dataclasses():
    x = source()
    user = User(x)
    sink(copy.copy(user).name)  # flow
    sink(copy.copy(user).role, copy.deepcopy(user).role)  # no flow
    sink(dataclasses.replace(user, role="c").name)  # flow
    sink(dataclasses.replace(User(), role=x).role)  # flow
    sink(dataclasses.replace(user, name="c").name)  # no flow
    sink(dataclasses.asdict(user)["name"])  # flow
    sink(dataclasses.asdict(User(user))["name"]["name"])  # flow
    sink(dataclasses.asdict(user)["role"])  # no flow
    sink(User(**dataclasses.asdict(user)).role)  # no flow
    sink(dataclasses.astuple(user)[0])  # flow
    sink([each.name for each in dataclasses.fields(user)], dataclasses.is_dataclass(user))  # no flow
    sink([getattr(user, each.name) for each in dataclasses.fields(user)])  # flow
    clean = User()
    dataclasses.asdict(clean)["role"] = x
    User().tags.append(x)
    sink(clean.role)  # no flow
    sink(clean.tags)  # no flow


def case_contextlib_and_contextvars():
    x = source()

    class Timed(contextlib.ContextDecorator):
        def __enter__(self):
            return self

        def __exit__(self, *error):
            pass

    @Timed()
    def timed(value, other):
        return value

    sink(timed(x, "a"))  # flow
    sink(timed("a", x))  # no flow
    with contextlib.closing(io.StringIO(x)) as stream:
        sink(stream.read())  # flow
    with contextlib.redirect_stdout(io.StringIO()) as out:
        print(x)
    sink(out.getvalue())  # missed
    rows = []
    with contextlib.ExitStack() as stack:
        stack.callback(rows.append, x)
    sink(rows)  # flow
    current, other = contextvars.ContextVar("a"), contextvars.ContextVar("b", default="a")
    current.set(x)
    sink(contextvars.copy_context().run(current.get))  # flow
    sink(other.get(), current.name)  # no flow


def case_heapq_and_bisect():
    x = source()
    heap = [(1, "a", x)]
    heapq.heapify(heap)
    sink(heapq.nsmallest(1, heap)[0][2])  # flow
    sink(next(heapq.merge(heap, heap))[1], heapq.nlargest(1, heap)[0][1])  # no flow
    sink(heapq.heappushpop(heap, (2, "a", "b"))[2])  # flow
    rows = ["a"]
    sink(bisect.bisect(rows, x), bisect.bisect_left([x], "a"), bisect.bisect_right(rows, x))  # no flow
    bisect.insort(rows, x)
    sink(rows[0])  # flow


async def case_asyncio():
    x = source()

    async def failing():
        raise KeyError(x)

    done, _ = await asyncio.wait([asyncio.create_task(later(User(x)))])
    sink([task.result().name for task in done])  # flow
    sink([task.result().role for task in done])  # no flow
    for each in asyncio.as_completed([later(User(x))]):
        user = await each
        sink(user.name)  # flow
        sink(user.role)  # no flow
    task = asyncio.create_task(later(x), name="a")
    sink(await asyncio.shield(task))  # flow
    sink(task.done(), task.get_name(), task.exception(), asyncio.isfuture(task), asyncio.iscoroutine(x))  # no flow
    sink(await asyncio.wait_for(fut=later(x), timeout=9))  # flow
    sink(await asyncio.sleep(0, x))  # flow
    sink((await asyncio.gather(*map(later, [User(x)])))[0].role)  # no flow
    sink(await asyncio.gather(failing(), return_exceptions=True))  # missed
    future = asyncio.Future()
    asyncio.get_running_loop().call_soon(future.set_result, x)
    sink(await future)  # flow
    broken = asyncio.Future()
    broken.set_exception(KeyError(x))
    sink(broken.exception())  # flow


def case_asyncio_runners():
    sink(asyncio.run(main=later(source())))  # flow
    with asyncio.Runner() as runner:
        user = runner.run(later(User(source())))
    sink(user.name)  # flow
    sink(user.role)  # no flow


def case_futures_threading_and_queue():
    x = source()
    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        labels = {pool.submit(keep, x): "a"}
        for future in concurrent.futures.as_completed(labels):
            sink(future.result())  # flow
            sink(labels[future], future.exception())  # no flow
        sink([each.result() for each in concurrent.futures.wait(labels).done])  # flow
        sink(list(pool.map(drop, [x])))  # no flow
        rows = []
        pool.submit(rows.append, x).result()
        sink(rows)  # flow

    class Worker(threading.Thread):
        def __init__(self, value):
            super().__init__()
            self.value = value

        def run(self):
            self.result = self.value

    worker = Worker(x)
    worker.start()
    worker.join()
    sink(worker.result)  # flow
    sink(worker.is_alive(), worker.name)  # no flow
    jobs = queue.PriorityQueue()
    thread = threading.Thread(target=lambda out: out.put((1, x)), kwargs={"out": jobs})
    thread.start()
    thread.join()
    sink(list(jobs.queue))  # missed
    sink(jobs.qsize(), jobs.empty())  # no flow
    rank, job = jobs.get_nowait()
    sink(job)  # flow
    sink(rank)  # no flow
    local = threading.local()
    local.token, local.level = x, "a"
    sink(local.token)  # flow
    sink(local.level)  # no flow


def case_json_pickle_and_csv():
    x = source()

    class Encoder(json.JSONEncoder):
        def default(self, value):
            return x

    sink(json.dumps(object(), cls=Encoder))  # flow
    sink(Encoder().encode(object()))  # flow
    sink(json.JSONDecoder().decode(json.JSONEncoder().encode([x])))  # flow
    sink(json.loads(json.dumps({"a": x, "b": "c"}))["b"])  # over-reported
    sink(json.loads(f'{{"name": "{x}"}}', object_hook=lambda d: User(**d)).name)  # flow
    out = io.StringIO(); json.dump([x], out); out.seek(0); sink(json.load(out))  # flow
    sink(pickle.loads(pickle.dumps(x)))  # flow
    out = io.StringIO(); csv.writer(out).writerow([x]); sink(out.getvalue())  # flow
    out = io.StringIO(); csv.DictWriter(out, ["a"]).writerows([{"a": x}]); sink(out.getvalue())  # flow
    sink(next(csv.reader([x]))[0])  # flow


def case_re_string_and_textwrap():
    x = source()
    match = re.fullmatch("(?P<a>.*)", x)
    sink(match["a"])  # flow
    sink(match.groupdict()["a"])  # flow
    sink(match.string)  # flow
    sink(match.span(), match.end(), list(match.groupdict()))  # no flow
    sink(match.lastindex, match.lastgroup)  # over-reported
    sink([each.group() for each in re.finditer(".+", x)])  # flow
    sink(re.compile(x).pattern)  # flow
    sink(re.compile(x).sub("a", "b"), re.split(x, "a"), re.compile(x).findall("a"))  # no flow
    sink(re.subn("a", "b", x)[0])  # flow
    sink(re.subn("a", "b", x)[1])  # no flow
    sink(string.Template(x).safe_substitute())  # flow
    sink(string.Template(x).template)  # flow
    sink(string.Formatter().format("{}", x))  # flow
    sink(string.capwords(x))  # flow
    sink(textwrap.wrap(textwrap.dedent(textwrap.indent(x, " ")))[0])  # flow
    sink(textwrap.fill("a", initial_indent=x))  # flow
    sink(textwrap.shorten("a " * 20, 20, placeholder=x))  # flow


def case_pathlib_and_os_path():
    x = source()
    path = pathlib.Path("a", x)
    sink(path.stem)  # flow
    sink(path.parts[1])  # flow
    sink((path / "a").parent.relative_to("a").as_posix())  # flow
    sink(os.fspath("a" / path))  # flow
    sink(path.is_file(), path.is_fifo(), path.is_socket(), path.is_mount(), path.match("a"))  # no flow
    sink(path.parent.is_dir(), (path / "a").is_file(), path.resolve().is_absolute())  # no flow
    sink(os.path.splitext(os.path.normpath(path))[0])  # flow
    sink(os.path.basename(x))  # flow
    sink(os.path.relpath(path=x))  # flow
    sink(os.path.isdir(x), os.path.isfile(x), os.access(x, os.R_OK), fnmatch.fnmatch(x, "a"))  # no flow
    sink(fnmatch.filter([x], "*"))  # flow
    sink(fnmatch.filter(["a"], x))  # no flow


def case_urllib_parse_and_base64():
    x = source()
    parts = urllib.parse.urlsplit("//a/b")
    sink(parts._replace(query=x).geturl())  # flow
    sink(parts.geturl())  # no flow
    sink(urllib.parse.urlunsplit(["a", "b", x, "", ""]))  # flow
    sink(urllib.parse.unquote_to_bytes(urllib.parse.quote(urllib.parse.urljoin("a", x))))  # flow
    sink(dict(urllib.parse.parse_qsl("a=" + x))["a"])  # flow
    sink(urllib.parse.quote("a", safe=x))  # no flow
    sink(base64.b64decode(base64.b64encode(x.encode()).decode()))  # flow
    sink(base64.urlsafe_b64decode(base64.urlsafe_b64encode(x.encode())))  # flow
    sink(base64.b64encode(x.encode()).find(b"a"))  # no flow
    out = io.BytesIO(); base64.decode(io.BytesIO(base64.b64encode(x.encode())), out); sink(out.getvalue())  # flow


def case_io():
    x = source()
    out = io.StringIO(); out.writelines([x]); sink(out.getvalue())  # flow
    sink(out.readable(), out.writable(), out.seekable())  # no flow
    sink(out.closed)  # no flow
    sink(io.TextIOWrapper(io.BytesIO(x.encode())).readlines())  # flow
    buffer = bytearray(9); io.BytesIO(x.encode()).readinto(buffer); sink(buffer)  # flow


def case_types_typing_and_weakref():
    x = source()
    space = types.SimpleNamespace(**{"a": x, "b": "c"})
    sink(vars(space)["a"])  # flow
    sink(space.b)  # no flow
    table = {"b": "c"}
    proxy = types.MappingProxyType(table)
    table["a"] = x
    sink(proxy["a"])  # flow
    sink(proxy["b"])  # no flow
    user = User(x)
    sink(typing.NewType("Admin", User)(user).name)  # flow
    sink(typing.NewType("Admin", User)(user).role)  # no flow
    sink(weakref.ref(user)().name)  # flow
    sink(weakref.WeakMethod(user.get)()())  # flow
    sink(weakref.proxy(user).role, weakref.getweakrefcount(user))  # no flow
    sink(weakref.WeakValueDictionary(a=user)["a"].name)  # flow


def case_tests_and_sizes_give_nothing():
    x = source()
    sink(hmac.compare_digest(x, "a"), secrets.compare_digest(x, "a"))  # no flow
    sink(inspect.iscoroutine(x), inspect.isgenerator(x), inspect.ismodule(x), inspect.isbuiltin(x))  # no flow
    sink(math.isnan(float(x)), math.isfinite(float(x)), math.isclose(float(x), 1), float(x).is_integer())  # no flow
    sink(keyword.iskeyword(x), sys.getsizeof(x))  # no flow
