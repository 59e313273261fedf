"""What is awaited by other means than `await f()`, and what then does not block."""

import pytest

from tests.check.marked import assert_marked

PROGRAMS = {
    "Tornado's generators": """
import os
from tornado import gen, web
@gen.coroutine
def echo(text):
    yield gen.moment
    raise gen.Return(text)
class Page(web.RequestHandler):
    @gen.coroutine
    def get(self):
        given = yield echo(self.get_argument("a"))
        os.system(given)  # CFL102
        fixed = yield echo("ls")
        os.system(fixed)
""",
    "Twisted's generators": """
import flask, os
from twisted.internet import defer
@defer.inlineCallbacks
def echo(text):
    yield None
    defer.returnValue(text)
@defer.inlineCallbacks
def main():
    os.system((yield echo(flask.request.args["a"])))  # CFL102
    os.system((yield echo("ls")))
""",
    "a result that asyncio awaits": """
import asyncio, queue
async def wait(flag):
    pending = asyncio.Queue() if flag else queue.Queue()
    await asyncio.wait_for(pending.get(), 1)
async def block():
    pending = queue.Queue()
    print(pending.get())  # doubtful
""",
    "a function that its decorator moves to a thread": """
import quart, time
async def view():
    @quart.copy_current_request_context
    def moved():
        time.sleep(1)
    def plain():
        time.sleep(1)
    await moved()
    plain()  # CFL301
""",
    "waits that are over at once": """
import socket, time
TICK, PAUSE = 0.001, 2.5
async def short():
    time.sleep(.001)  # doubtful
    time.sleep(1e-6)  # doubtful
    time.sleep(TICK)  # doubtful
    socket.getaddrinfo(None, 80, flags=socket.AI_PASSIVE)  # doubtful
async def long():
    time.sleep(PAUSE)  # CFL301
    socket.getaddrinfo("example.org", 80)  # CFL301
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])
