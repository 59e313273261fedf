"""What a constructor keeps in an attribute decides the branches of the object's methods."""

import pytest

from tests.check.marked import assert_marked

LOCK = """
import time
class Lock:
    def __init__(self, blocking=True):
        self.blocking = blocking
    def acquire(self):
        if self.blocking:
            time.sleep(1)
"""

PROGRAMS = {
    "an argument or a default": """
async def serve(flag, given: Lock):
    Lock(blocking=False).acquire()
    Lock().acquire()  # CFL301
    Lock(flag).acquire()  # CFL301
    given.acquire()  # CFL301
""",
    "an object that is passed on": """
def take(lock):
    lock.acquire()
async def serve():
    quick, slow = Lock(False), Lock(True)
    take(quick)
    take(slow)  # CFL301
""",
    "a module's object": """
QUICK, SWAPPED = Lock(False), Lock(False)
def swap():
    global SWAPPED
    SWAPPED = Lock(True)
async def serve():
    QUICK.acquire()
    SWAPPED.acquire()  # CFL301
""",
    "a subclass and a holder": """
class Quick(Lock):
    def __init__(self):
        super().__init__(blocking=False)
class Pool:
    def __init__(self, waits):
        self.lock = Lock(waits)
    def take(self):
        self.lock.acquire()
async def serve():
    Quick().acquire()
    Pool(False).take()
    Pool(True).take()  # CFL301
""",
    "an attribute of that name in another class": """
class Socket:
    def block(self):
        self.blocking = True
async def serve():
    Lock(False).acquire()
    Lock(True).acquire()  # CFL301
""",
    "a property of a subclass": """
class Stubborn(Lock):
    blocking = property(lambda self: True, lambda self, value: None)
async def serve():
    Stubborn(False).acquire()  # CFL301
""",
    "an object that is made from itself": """
ODD = Lock(ODD.blocking)
async def serve():
    ODD.acquire()  # CFL301
""",
    "an object that is kept": """
class Memory:
    def acquire(self):
        pass
class Guard:
    def __init__(self, lock):
        self.lock = lock
    def enter(self):
        self.lock.acquire()
async def serve():
    Guard(Memory()).enter()
    Guard(Lock()).enter()  # CFL301
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, LOCK + PROGRAMS[name])


@pytest.mark.parametrize(
    "change",
    [
        "lock.blocking = True",
        "unknown().blocking = True",
        "setattr(lock, 'blocking', True)",
        "setattr(lock, name, True)",
        "vars(lock).update(blocking=True)",
        "lock.__dict__[name] = True",
        "lock.__init__(True)",
    ],
)
def test_a_flag_that_other_code_may_set_decides_nothing(tree, change):
    program = f"""
from elsewhere import unknown
def change(lock, name):
    {change}
async def serve(name):
    lock = Lock(False)
    change(lock, name)
    lock.acquire()  # CFL301
"""
    assert_marked(tree, LOCK + program)


def test_a_flag_that_a_pool_or_a_queue_passes_on(tree):
    program = """
import asyncio, os, celery
from concurrent.futures import ThreadPoolExecutor
from flask import request
def first(text, loud=False):
    if loud:
        os.system(text)  # CFL102
    else:
        os.system(text)
def second(text, loud=False):
    if loud:
        os.system(text)
    else:
        os.system(text)  # CFL102
class Worker:
    def third(self, text, loud=False):
        if loud:
            os.system(text)  # CFL102
        else:
            os.system(text)
@celery.shared_task(bind=True)
def fourth(self, text, loud=False):
    if loud:
        os.system(text)  # CFL102
    else:
        os.system(text)
def fifth(text, loud=False):
    if loud:
        os.system(text)  # CFL102
    else:
        os.system(text)  # CFL102
async def view():
    text = request.args["a"]
    ThreadPoolExecutor().submit(first, text, loud=True)
    await asyncio.to_thread(second, text)
    await asyncio.get_running_loop().run_in_executor(None, Worker().third, text, True)
    fourth.delay(text, True)
    await asyncio.to_thread(fifth, text, **request.json)
"""
    assert_marked(tree, program)
