"""The ways in which people arrange functions, loops and plain data."""
import asyncio
import functools
import threading

from marks import sink, source


def keep(text):
    return text
def drop(text):
    return "a"
def compose(*steps):
    def run(value):
        for step in steps:
            value = step(value)
        return value
    return run
def twice(function):
    return lambda value: function(function(value))
def attempt(text, on_success, on_failure=None):
    on_success(text)
    if on_failure:
        on_failure("a")
class Bus:
    def __init__(self):
        self.listeners = {}
    def on(self, event, listener):
        self.listeners.setdefault(event, []).append(listener)
    def emit(self, event, *args):
        for listener in self.listeners.get(event, []):
            listener(*args)


def case_callbacks():
    sink(compose(str.strip, keep)(source()))  # flow
    sink(twice(keep)(source()))  # flow
    sink(twice(drop)(source()))  # no flow
    good, bad = [], []
    attempt(source(), good.append, bad.append)
    sink(good)  # flow
    sink(bad)  # no flow
    table = {"keep": keep, "drop": drop}
    sink(table["drop"](source()))  # no flow
    sink([keep, drop][0](source()))  # flow
    sink(functools.reduce(lambda a, b: a + b, ["a", source()]))  # flow
    sink(sorted(["a", "b"], key=lambda _: source()))  # no flow


def case_listeners():
    bus, heard = Bus(), []
    bus.on("a", lambda text: sink(text))  # flow
    bus.on("a", heard.append)
    bus.emit("a", source())
    sink(heard)  # flow


def case_listeners_that_capture():
    bus, heard = Bus(), {}
    def listen(text):
        heard["a"] = text
    bus.on("a", listen)
    bus.emit("a", source())
    sink(heard["a"])  # flow
    sink(heard.get("b"))  # no flow


def prefixed(prefix):
    def decorate(function):
        @functools.wraps(function)
        def wrapper(*args, **kwargs):
            return prefix + function(*args, **kwargs)
        return wrapper
    return decorate
def retry(function=None, *, times=2):
    if function is None:
        return functools.partial(retry, times=times)
    def wrapper(*args):
        for _ in range(times):
            try:
                return function(*args)
            except OSError:
                continue
    return wrapper
class Counted:
    def __init__(self, function):
        self.function = function
    def __call__(self, *args):
        return self.function(*args)
def scrubbed(function):
    def wrapper(**kwargs):
        kwargs["text"] = "a"
        return function(**kwargs)
    return wrapper
@prefixed(source())
def dirty(): return "a"
@prefixed("a")
def clean(): return "a"
@retry(times=3)
def first(a, b): return a
@retry
@Counted
def second(a, b): return b
@scrubbed
def shown(text, other): return text


def case_decorators():
    sink(dirty())  # flow
    sink(clean())  # no flow
    sink(first(source(), "a"))  # flow
    sink(first("a", source()))  # no flow
    sink(second("a", source()))  # flow
    sink(second(source(), "a"))  # no flow
    sink(shown(text=source(), other="a"))  # no flow


def even(n, a, b):
    return a if n == 0 else odd(n - 1, a, b)
def odd(n, a, b):
    return a if n == 0 else even(n - 1, a, b)
def flatten(value, out):
    if isinstance(value, list):
        for each in value:
            flatten(each, out)
    else:
        out.append(value)
    return out
def remember(text, seen=[]):
    seen.append(text)
    return seen
def fresh(text, seen=None):
    if seen is None:
        seen = []
    seen.append(text)
    return seen
def target(a, b="b", *rest, c="c", **others):
    return b
def forward(*args, **kwargs):
    kwargs.pop("secret", None)
    return target("a", *args, **kwargs)
def options(**kwargs):
    kwargs.pop("secret", None)
    return kwargs


def case_calls():
    sink(even(3, source(), "a"))  # flow
    sink(even(3, "a", source()))  # no flow
    sink(flatten(["a", [[source()]]], []))  # flow
    remember(source()); fresh(source())
    sink(remember("a"))  # flow
    sink(fresh("a"))  # no flow
    sink(forward(source()))  # flow
    sink(forward("a", source(), c=source()))  # no flow
    sink(options(secret=source()))  # no flow


def overridden():
    try:
        return source()
    finally:
        return "a"


def case_control():
    x = source()
    for _ in range(2):
        continue
        x = "a"
    sink(x)  # flow
    for _ in range(2):
        pass
    else:
        x = "a"
    sink(x)  # no flow
    y = source()
    while True:
        y = "a"
        break
    sink(y)  # no flow
    sink(overridden())  # no flow
    try:
        z = source()
        int("a")
        z = "a"
    except ValueError:
        sink(z)  # flow


def case_nested_data():
    data = {"users": [{"name": source(), "role": "a"}, {"name": "b"}], "meta": {}}
    sink(data["users"][1]["name"])  # no flow
    sink([user.get("role") for user in data["users"]])  # no flow
    sink({user["name"]: 1 for user in data["users"]})  # flow
    meta = data["meta"]; meta["a"] = source()
    sink(data["meta"]["a"])  # flow
    data["users"][0]["name"] = "a"
    sink(data["users"])  # no flow
    grid = [["a"] * 2 for _ in range(2)]; grid[0][1] = source()
    sink(grid[0][1])  # flow
    for row in (rows := [{}, {}]):
        row["a"] = source()
    sink(rows[1]["a"])  # flow


def case_positions():
    x = source()
    row = []; row.append("a"); row.append(x); row.append("b"); row.pop(0)
    sink(row[0])  # flow
    sink(row[1])  # no flow
    sink(row.pop())  # no flow
    sink(row.pop())  # flow
    sink(row)  # no flow
    row = ["a"]; row.insert(0, x)
    sink(row[0])  # flow
    sink(row[1])  # no flow
    row = [x, "a"]; del row[0]
    sink(row)  # no flow
    row = [x, "a"]; row.reverse()
    sink(row[1])  # flow
    row = [x, "a"]; row[0], row[1] = row[1], row[0]
    sink(row[0])  # no flow
    row = ["a", x]; inner = {}; row.append(inner); row.pop(0); inner["a"] = source()
    sink(row[1]["a"])  # flow
    row = [x, "a"]
    sink(row[:-1])  # flow
    sink(["a", x][:-1])  # no flow


async def consume(jobs, out):
    out.append(await jobs.get())
async def produce(jobs):
    await jobs.put(source())
async def show(jobs):
    sink(await jobs.get())  # flow
async def stream():
    yield source()
async def same(text):
    return text


async def case_tasks():
    jobs, out = asyncio.Queue(), []
    await asyncio.gather(consume(jobs, out), produce(jobs))
    sink(out)  # flow
    others = asyncio.Queue()
    task = asyncio.create_task(show(others))
    await others.put(source())
    await task
    sink([each async for each in stream()])  # flow
    a, b = await asyncio.gather(same(source()), same("a"))
    sink(a)  # flow
    sink(b)  # no flow


def drain(jobs):
    sink(jobs.get())  # flow


def case_threads():
    import queue
    jobs = queue.Queue()
    worker = threading.Thread(target=drain, args=(jobs,))
    worker.start()
    jobs.put(source())
    worker.join()


def case_a_list_joined_before_it_is_spread():
    def take(first, second):
        sink(first)  # no flow
        sink(second)  # flow
    given = ["a"]
    take(*(given + [source()]))
def case_a_list_that_has_shrunk_before_it_is_joined():
    given = ["a"]
    given.clear()
    sink((given + [source()])[0])  # flow
def case_pairs_that_are_filtered_into_a_dict():
    secret = source()
    options = {key: value for key, value in [("a", "a"), ("b", secret)] if value is not None}
    sink(options["a"])  # no flow
    sink(options["b"])  # flow
def case_a_template_takes_only_what_it_names():
    plain, secret = "a", source()
    sink("%(plain)s" % locals())  # no flow
    sink("%(secret)s" % locals())  # flow
    sink("{plain}".format(**locals()))  # no flow
    sink("{secret}".format(**locals()))  # flow
    sink("{a}".format_map({"a": plain, "b": secret}))  # no flow
    sink("{b[c]}".format_map({"a": plain, "b": {"c": secret}}))  # flow

class Installer:
    def __init__(self):
        import queue
        self.jobs, self.name = queue.Queue(), "a"
        self.thread = threading.Thread(target=self.work)
        self.thread.start()
    def work(self):
        sink(self.jobs.get())  # flow
        sink(self.name)  # no flow
def case_a_worker_that_its_constructor_starts():
    installer = Installer()
    installer.jobs.put(source())
    installer.thread.join()
class Outbox:
    def start(self):
        self.letters = asyncio.Queue()
        self.task = asyncio.create_task(self.deliver())
    async def deliver(self):
        while letter := await self.letters.get():
            sink(letter)  # flow
def case_a_task_that_outlives_its_start():
    async def main():
        outbox = Outbox()
        outbox.start()
        outbox.letters.put_nowait(source())
        outbox.letters.put_nowait("")
        await outbox.task
    asyncio.run(main())

def case_an_entry_of_parsed_data_is_overwritten():
    import json
    data = json.loads(json.dumps({"id": source(), "kind": source(), "name": source()}))
    data["id"] = "a"
    data["kind"] = []
    sink(data["id"])  # no flow
    sink(data["name"])  # flow
    data["kind"].append(source())
    sink(data["kind"][0])  # flow
    for _ in range(2):
        sink(data["id"])  # flow
        data["id"] = source()
