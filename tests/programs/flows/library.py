"""The builtins and the standard library, through their models."""
import asyncio
import collections
import contextlib
import contextvars
import copy
import functools
import heapq
import io
import itertools
import json
import operator
import os.path
import pathlib
import queue
import re
import string
import threading
import urllib.parse
from concurrent.futures import ThreadPoolExecutor, as_completed

from marks import sink, source


def keep(value):
    return value


def drop(value):
    return "a"


def second(a, b):
    return b


def case_list():
    x = source()
    a = []
    sink(a)  # no flow
    a.append(x)
    sink(a[0])  # flow
    sink(a.copy())  # flow
    sink(a.index(x), a.count(x))  # no flow
    sink(a.pop())  # flow
    b = ["a"]
    b.extend([x])
    sink(b[1])  # flow
    b.clear()
    sink(b)  # no flow
    c = [x, "a"]
    c.insert(0, "b")
    sink(c[1])  # flow
    d = [x, "a"]
    d.reverse()
    sink(d[1])  # flow
    e = ["a", x]
    e.sort()
    sink(e[0])  # flow
    f = ["a", x]
    f.remove("a")
    sink(f[0])  # flow
    g = [x]
    g[0] = "a"
    sink(g)  # no flow
    h = ["a"]
    twin = h.copy()
    h.append(x)
    sink(twin)  # no flow
    sink(tuple([x, "a"])[0])  # flow
    sink(list((x, "a"))[1])  # no flow
    sink(("a",).count(x))  # no flow


def case_dict():
    x = source()
    d = {"a": x, "b": "c"}
    sink(d.get("a"))  # flow
    sink(d.get("b"))  # no flow
    sink(list(d.values()))  # flow
    sink(list(d.keys()))  # no flow
    sink(d.copy()["a"])  # flow
    sink(dict(d)["b"])  # no flow
    sink(dict(a=x)["a"])  # flow
    sink(dict([("a", x)])["a"])  # flow
    sink(dict(zip(["a"], [x]))["a"])  # flow
    sink(dict.fromkeys(["a"], x)["a"])  # flow
    sink(d.setdefault("b", "z"))  # no flow
    sink(d.pop("a"))  # flow
    sink(d)  # no flow
    d.setdefault("rows", []).append(x)
    sink(d["rows"])  # flow
    sink(d["b"])  # no flow
    sink(d.popitem()[1])  # flow
    e = {"b": "c"}
    e.update({"a": x})
    sink(e["a"])  # flow
    sink(e["b"])  # no flow
    e.update({"a": "z"})
    sink(e["a"])  # no flow
    e.update(k=x)
    sink(e["k"])  # flow
    e.clear()
    sink(e)  # no flow
    e[x] = "a"
    sink(list(e))  # flow
    sink(list(e.values()))  # no flow


def case_set():
    x = source()
    s = set()
    s.discard(x)
    sink(s)  # no flow
    s.add(x)
    sink(s.copy().pop())  # flow
    sink({"a"}.union(s))  # flow
    sink(s.intersection(s))  # flow
    sink({"a"}.symmetric_difference(s))  # flow
    sink({"a"}.difference(s))  # no flow
    sink(s.issubset(s), s.isdisjoint(s))  # no flow
    t = set()
    t.update([x])
    sink(frozenset(t))  # flow


def case_collections():
    x = source()
    q = collections.deque()
    q.appendleft(x)
    q.rotate()
    sink(q.popleft())  # flow
    r = collections.deque(["a"])
    sink(r.pop())  # no flow
    r.extendleft([x])
    sink(r[0])  # flow
    groups = collections.defaultdict(list)
    groups["a"].append(x)
    sink(groups["a"])  # flow
    sink(groups["b"])  # no flow
    sink(collections.OrderedDict(a=x, b="c")["b"])  # no flow
    sink(collections.ChainMap({}, {"a": x})["a"])  # flow
    sink(collections.Counter([x]).most_common()[0][0])  # flow
    sink(collections.Counter([x]).most_common()[0][1])  # no flow
    heap = []
    heapq.heappush(heap, (1, x))
    sink(heapq.heappop(heap)[1])  # flow


def case_builtins():
    x = source()
    sink(sorted([x]))  # flow
    sink(sorted(["a"], key=lambda each: x))  # no flow
    sink(max([x]))  # flow
    sink(min(x, "z"))  # flow
    sink(list(reversed([x])))  # flow
    sink(list(map(keep, [x])))  # flow
    sink(list(map(drop, [x])))  # no flow
    sink(list(map(str.upper, [x])))  # flow
    sink(list(filter(None, [x])))  # flow
    sink(next(iter([x])))  # flow
    sink(next(iter([]), x))  # flow
    sink(any([x]), all([x]))  # no flow
    sink(sum([[x]], []))  # flow
    for index, each in enumerate([x]):
        sink(index)  # no flow
        sink(each)  # flow
    for left, right in zip(["a"], [x]):
        sink(left)  # no flow
        sink(right)  # flow
    lefts, rights = zip(*[("a", x)])
    sink(rights)  # flow


def case_itertools():
    x = source()
    sink(list(itertools.chain(["a"], [x])))  # flow
    sink(list(itertools.chain.from_iterable([[x]])))  # flow
    sink(list(itertools.islice([x], 1)))  # flow
    sink(next(itertools.repeat(x)))  # flow
    sink(list(itertools.starmap(second, [(x, "a")])))  # no flow
    sink(list(itertools.accumulate(["a", x], second)))  # flow
    for left, right in itertools.product(["a"], [x]):
        sink(left)  # no flow
        sink(right)  # flow
    for key, group in itertools.groupby([x], drop):
        sink(key)  # no flow
        sink(list(group))  # flow


@functools.lru_cache(maxsize=2)
def cached(value):
    return value


@functools.singledispatch
def dispatched(value):
    return "a"


@dispatched.register(str)
def _(value):
    return value


def wrapping(function):
    @functools.wraps(function)
    def wrapper(value):
        return function(value)

    return wrapper


def case_functools():
    x = source()
    sink(functools.partial(second, "a")(x))  # flow
    sink(functools.partial(second, x)("a"))  # no flow
    sink(functools.partial(second, b=x)("a"))  # flow
    sink(functools.reduce(second, ["a", x]))  # flow
    sink(cached(x))  # flow
    sink(cached("a"))  # no flow
    sink(dispatched(x))  # flow
    sink(wrapping(keep)(x))  # flow
    sink(wrapping(drop)(x))  # no flow
    sink(operator.itemgetter("a")({"a": x, "b": "c"}))  # flow
    sink(operator.itemgetter("b")({"a": x, "b": "c"}))  # no flow


def case_copy():
    original = {"a": source(), "b": "c", "rows": []}
    sink(copy.copy(original)["a"])  # flow
    deep = copy.deepcopy(original)
    sink(deep["a"])  # flow
    sink(deep["b"])  # no flow
    deep["rows"].append(source())
    sink(original["rows"])  # no flow
    copy.copy(original)["rows"].append(source())
    sink(original["rows"])  # flow


@contextlib.contextmanager
def managed(value):
    yield value


@contextlib.contextmanager
def borrowed(table, value):
    table["held"] = value
    yield
    table["held"] = "a"


@contextlib.asynccontextmanager
async def managed_later(value):
    yield value


def case_contextlib():
    with managed(source()) as a, managed("a") as b:
        sink(a)  # flow
        sink(b)  # no flow
    table = {}
    with borrowed(table, source()):
        sink(table["held"])  # flow
    with contextlib.nullcontext(source()) as c:
        sink(c)  # flow
    with contextlib.ExitStack() as stack:
        sink(stack.enter_context(managed(source())))  # flow
    x = source()
    with contextlib.suppress(KeyError):
        x = {}["a"]
    sink(x)  # flow


async def later(value):
    return value


async def case_asyncio():
    x = source()
    async with managed_later(x) as a:
        sink(a)  # flow
    sink(await asyncio.create_task(later(x)))  # flow
    sink(await asyncio.create_task(later("a")))  # no flow
    first, other = await asyncio.gather(later(x), later("a"))
    sink(first)  # flow
    sink(other)  # no flow
    sink(await asyncio.gather(*[later(x)]))  # flow
    sink(await asyncio.wait_for(later(x), 9))  # flow
    sink(await asyncio.to_thread(keep, x))  # flow
    sink(await asyncio.get_running_loop().run_in_executor(None, drop, x))  # no flow
    future = asyncio.get_running_loop().create_future()
    future.set_result(x)
    sink(await future)  # flow
    waiting = asyncio.Queue()
    await waiting.put(x)
    sink(await waiting.get())  # flow
    async with asyncio.TaskGroup() as group:
        task = group.create_task(later(x))
    sink(task.result())  # flow


def worker(value, other):
    sink(value)  # flow
    sink(other)  # no flow


REQUEST = contextvars.ContextVar("request")


def case_threads():
    x = source()
    thread = threading.Thread(target=worker, args=(x, "a"))
    thread.start()
    thread.join()
    with ThreadPoolExecutor(1) as pool:
        sink(pool.submit(keep, x).result())  # flow
        sink(pool.submit(drop, x).result())  # no flow
        sink(list(pool.map(keep, [x])))  # flow
        for future in as_completed([pool.submit(keep, x)]):
            sink(future.result())  # flow
    one, two = queue.Queue(), queue.Queue()
    one.put(x)
    two.put("a")
    sink(one.get())  # flow
    sink(two.get())  # no flow
    REQUEST.set(x)
    sink(REQUEST.get())  # flow


def case_text():
    x = source()
    sink(json.loads(json.dumps({"a": x}))["a"])  # flow
    sink(re.match("(.*)", x).group(1))  # flow
    sink(re.compile("(.*)").search(x)[1])  # flow
    sink(re.findall(".+", x))  # flow
    sink(re.sub("a", x, "a"))  # flow
    sink(re.sub("a", lambda match: x, "a"))  # flow
    sink(re.sub(x, "b", "a"))  # no flow
    sink(re.match(".", x).start())  # no flow
    sink(string.Template("$a").substitute(a=x))  # flow
    sink(os.path.basename(os.path.join("a", x)))  # flow
    sink(os.path.exists(x))  # no flow
    sink(str(pathlib.Path("a") / x))  # flow
    sink(pathlib.Path(x).with_suffix(".a").name)  # flow
    sink(pathlib.Path(x).exists())  # no flow
    sink(urllib.parse.urlparse(x).path)  # flow
    sink(urllib.parse.urlencode({"a": x}))  # flow
    sink(urllib.parse.parse_qs("a=" + x)["a"][0])  # flow
    buffer, other = io.StringIO(), io.StringIO()
    sink(buffer.getvalue())  # no flow
    sink(buffer.write(x))  # no flow
    sink(buffer.getvalue())  # flow
    print(x, file=other)
    sink(other.getvalue())  # flow
    sink(io.BytesIO(x.encode()).read())  # flow


def case_environment_with_a_default():
    sink(os.environ.get("CFL_UNSET", source()))  # flow
    sink(os.environ.get(source(), "a"))  # no flow


def case_a_keyword_that_replaces_that_of_a_partial():
    def both(a, b):
        return a, b

    made = functools.partial(both, a=source(), b=source())
    sink(made(a="own")[0])  # no flow
    sink(made(a="own")[1])  # flow
    sink(made(**{})[0])  # flow


def case_a_named_tuple_that_is_made_from_a_list():
    pair = collections.namedtuple("Pair", "a b")._make(["own", source()])
    sink(pair.a)  # no flow
    sink(pair.b)  # flow
