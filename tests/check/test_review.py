"""A whole path can be one that no run takes, though each of its steps is one that some run takes.

Each program is also run on hostile requests, which must reach its marked lines and no others.
"""

import pytest

import cfl_analysis as cfl
from tests.check.attacked import lines_reached
from tests.check.marked import reported_and_marked

HEAD = "import asyncio, os, subprocess, time\nfrom flask import request\n"
PROGRAMS = {
    "an awaited handler": """
def plain():
    time.sleep(1)
def wrapping():
    time.sleep(1)
    return asyncio.sleep(0)
async def serve(name, handlers={"a": plain}):
    if handler := handlers.get(name):
        await handler()
async def view_wrapped(handlers={"a": wrapping}):
    await handlers["a"]()  # CFL301
""",
    "a handler that is awaited through a plain wrapper": """
def plain():
    time.sleep(1)
    return 1
async def waiting():
    pass
def call(name, handlers={"x": waiting, "plain": plain}):
    return handlers[name]()
async def view():
    await call(request.args["a"])
""",
    "a flag that a wrapper forwards": """
def forwarded(function):
    def wrapper(*args, **kwargs):
        return function(*args, **kwargs)
    return wrapper
def overridden(function):
    def wrapper(*args, **kwargs):
        kwargs["raw"] = True
        return function(*args, **kwargs)
    return wrapper
@forwarded
def quiet(text, raw=False):
    if raw:
        os.system(text)
@overridden
def loud(text, raw=False):
    if raw:
        os.system(text)  # CFL102
def pause(wait=True):
    if wait:
        time.sleep(1)
def step(**options):
    pause(**options)
def view():
    quiet(request.args["a"])
    quiet(request.args["a"], raw=False)
    quiet(request.args["a"], False)
    quiet("ls", True)
    loud(request.args["a"], raw=False)
async def view_later():
    step(wait=False)
    step()  # CFL301
""",
    "a generator that a flag keeps from waiting": """
import contextlib
@contextlib.contextmanager
def locked(blocking):
    if blocking:
        time.sleep(1)
    yield
def lines(slow):
    if slow:
        time.sleep(1)
    yield 1
async def view():
    with locked(False):
        pass
    with locked(True):  # CFL301
        pass
    for _ in lines(False):
        pass
    for _ in lines(True):  # CFL301
        pass
""",
    "an awaited twin that is both found and guessed": """
import functools
class Waiting:
    def fetch_it(self):
        time.sleep(1)
class Prompt:
    async def fetch_it(self):
        pass
def client(kind):
    return Waiting() if kind == 1 else globals()["Prompt"]() if kind else Prompt()
async def view():
    await client(len(request.args["a"]) + 1).fetch_it()
    await functools.partial(client(len(request.args["a"]) + 1).fetch_it)()
""",
    "a plain function that is tested for, or a generator that a thread drains": """
def wait():
    time.sleep(1)
    return len("a")
def rows():
    time.sleep(1)
    yield 1
async def call(function):
    if asyncio.iscoroutinefunction(function):
        return await function()
    return function.__name__
async def view():
    await call(wait)
def view_drained():
    async def drain():
        return await asyncio.to_thread(list, rows())
    drain().close()
""",
    "a subclass that replaces both the caller and the callee": """
class Policy:
    def check(self): pass
    async def acheck(self):
        self.check()
    async def again(self):
        self.check()  # CFL301
class Slow(Policy):
    def check(self):
        time.sleep(1)
    async def acheck(self): pass
async def view():
    for policy in (Policy(), Slow()):
        await policy.acheck()
        await policy.again()
""",
    "an awaited call goes to what can be awaited": """
def plain(text):
    eval(text)
async def waiting(text):
    pass
def deferring(text):
    eval(text)  # CFL101
    return waiting(text)
async def run(step, text):
    if asyncio.iscoroutinefunction(step) or step is deferring:
        await step(text)
def view():
    for step in (plain, waiting, deferring):
        asyncio.run(run(step, request.args["a"]))
""",
    "a branch for Python 2": """
import sys
PY2 = sys.version_info[0] == 2
def view():
    if PY2:
        os.system(request.args["a"])
    else:
        os.system(request.args["a"])  # CFL102
""",
    "a flag that the caller passes": """
def quiet(text, raw):
    if raw:
        os.system(text)
def loud(text, raw):
    if not raw:
        return
    os.system(text)  # CFL102
def view():
    quiet(request.args["a"], False)
    quiet("ls", True)
    loud(request.args["a"], False)
    loud(request.args["b"], True)
""",
    "a default, and a flag that is handed down": """
def inner(text, mode="safe", hook=None):
    if mode == "raw" or hook is not None:
        os.system(text)
    if mode != "raw" and hook is None:
        os.system(text)  # CFL102
def outer(text, mode):
    inner(text, mode=mode)
def view():
    inner(request.args["a"])
    outer(request.args["a"], "safe")
    outer("ls", "raw")
""",
    "a flag that is assigned again, or changes in a loop": """
def assigned(text, raw=False):
    if text:
        raw = True
    if raw:
        os.system(text)  # CFL102
def looped(text, raw=False):
    for _ in range(2):
        if raw:
            os.system(text)  # CFL102
        raw = True
def captured(text, raw=False):
    def turn_on():
        nonlocal raw
        raw = True
    turn_on()
    if raw:
        os.system(text)  # CFL102
def spread(text, raw=False):
    if raw:
        os.system(text)  # CFL102
def view():
    assigned(request.args["a"])
    looped(request.args["a"])
    captured(request.args["a"])
    spread(request.args["a"], **{"raw": True})
""",
    "constants that look alike": """
def equal(text, flag):
    if flag == 1:
        os.system(text)  # CFL102
def truthy(text, flag):
    if flag:
        os.system(text)  # CFL102
def hexadecimal(text, flag):
    if flag == 16:
        os.system(text)  # CFL102
def view():
    equal(request.args["a"], True)
    truthy(request.args["a"], "0")
    hexadecimal(request.args["a"], 0x10)
""",
    "a flag on the way back": """
def read(trusted=True):
    if trusted:
        return "ls"
    return request.args["a"]
def view():
    os.system(read())
    os.system(read(False))  # CFL102
""",
    "a shell that this caller does not ask for": """
def quiet(command, shell=False):
    subprocess.run(command, shell=shell)
def loud(command, shell=False):
    subprocess.run(command, shell=shell)  # CFL102
def view():
    quiet(request.args["a"])
    quiet("ls", shell=True)
    loud(request.args["a"], True)
""",
    "a method that this caller's object does not have": """
class Store:
    def put(self, text):
        self.write(text)
class Shell(Store):
    def write(self, text):
        os.system(text)
class Remote(Store):
    def write(self, text):
        os.system(text)  # CFL102
def view():
    Shell().put("ls")
    Remote().put(request.args["a"])
""",
    "an object that this caller does not pass": """
class Shell:
    def write(self, text):
        os.system(text)
class Remote:
    def write(self, text):
        os.system(text)  # CFL102
def send(target, text):
    target.write(text)
def view():
    send(Shell(), "ls")
    send(Remote(), request.args["a"])
""",
    "a longer path that runs, beside a short one that does not": """
def run(text, raw=False):
    if raw:
        os.system(text)  # CFL102
def again(text):
    run(text.strip(), raw=True)
def view():
    text = request.args["a"]
    run(text)
    again(text)
""",
    "chains of calls": """
def fetch(wait=False):
    if wait:
        time.sleep(1)
def both(wait):
    fetch(wait)
class Slow:
    def get(self):
        time.sleep(1)
class Quick:
    def get(self):
        pass
def get_from(source):
    source.get()
async def view():
    fetch()
    fetch(True)  # CFL301
    both(False)
    both(wait=True)  # CFL301
    get_from(Quick())
    get_from(Slow())  # CFL301
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_only_paths_that_a_run_takes_are_reported(tree, name):
    reported, marked = reported_and_marked(tree, HEAD + PROGRAMS[name])
    assert [number for number, *_ in marked] == lines_reached(HEAD + PROGRAMS[name])
    assert (
        reported
        == marked
        == [
            (f.location.line, *rest)
            for f, (_, *rest) in zip(cfl.check(doubtful=True), marked, strict=True)
        ]
    )


def test_the_path_that_is_shown_is_the_one_that_runs(tree):
    tree({"app.py": HEAD + PROGRAMS["a longer path that runs, beside a short one that does not"]})
    (finding,) = cfl.check()
    assert "app.again" in {step.function for step in finding.steps}


def test_a_rule_that_follows_all_paths_keeps_them(tree):
    rule = (
        'id = "CFL901"\nmessage = "m"\nfrom = ["read:flask.request.args"]\nto = ["arg:os.system"]'
    )
    tree({"app.py": HEAD + PROGRAMS["a flag that the caller passes"]})
    tree({"cfl.toml": f"[[flow-rules]]\n{rule}"})
    assert len(cfl.check(select="CFL901")) == 2
