"""Code that looks like a fault and is none, each beside the fault that it looks like."""

import pytest

from tests.check.marked import assert_marked

PADDING = "".join(
    f"        made.f{n} = str(data.get('f{n}')).strip().lower().split(',')\n" for n in range(12)
)
PROGRAMS = {
    "a long factory that many classes inherit": f"""
import time
class Record:
    @classmethod
    def load(cls, data):
        made = cls()
{PADDING}
        return made
class Quick(Record):
    def finish(self): pass
class Slow(Record):
    def finish(self): time.sleep(5)
class Slower(Slow): pass
class A(Record): pass
class B(Record): pass
class C(Record): pass
def load_all(data):
    return A.load(data), B.load(data), C.load(data)
async def stop(data):
    Quick.load(data).finish()
    Slow.load(data).finish()  # CFL301
    Slower.load(data).finish()  # CFL301
""",
    "a call that fills a gap": """
import os, requests, time
FONT = "font.ttf"
_keys = None
def keys():
    global _keys
    if not _keys:
        _keys = requests.get("u")
def font():
    if not os.path.exists(FONT):
        open(FONT, "w").write(requests.get("u").text)
def pause():
    if not os.path.exists(FONT):
        time.sleep(1)
class Site:
    def info(self):
        if self._info is None:
            self._info = requests.get("u")
    def fresh(self, stale):
        if self._info is None or stale:
            self._info = requests.get("u")
    def poll(self):
        while self._info is None:
            self._info = requests.get("u")
    def start(self):
        if self.ready:
            return
        time.sleep(1)
        self.ready = True
    def stop(self):
        if self.ready:
            time.sleep(1)
            self.ready = False
def fill(row):
    if row.info is None:
        row.info = requests.get("u")
async def serve(site: Site, row):
    keys()  # doubtful
    font()  # doubtful
    pause()  # CFL301
    site.info()  # doubtful
    site.fresh(row.stale)  # CFL301
    site.poll()  # CFL301
    site.start()  # doubtful
    site.stop()  # CFL301
    fill(row)  # CFL301
""",
    "commands and polls that end at once": """
import select, subprocess
async def serve(image, fd):
    subprocess.run(["docker", "--version"])  # doubtful
    subprocess.check_output(["git", "rev-parse", "HEAD"])  # doubtful
    subprocess.check_output("git describe --tags", shell=True)  # doubtful
    subprocess.run(["docker", "pull", image], timeout=600)  # CFL301
    subprocess.run(["git", "fetch"])  # CFL301
    select.select([fd], [], [], 0)
    select.select([fd], [], [], 0.01)  # doubtful
    select.select([fd], [], [], 30)  # CFL301
""",
    "a method that a dict has too": """
import requests
class Archive:
    def get(self, name): return requests.get(name)
    def __eq__(self, other): return requests.get(other)
def setting(name):
    return {"archive": Archive(), "owner": "me", "spec": {"a": 1}}[name]
async def serve(name):
    setting(name).get("image")
    setting(name) == "me"
    Archive().get("model")  # CFL301
    Archive() == "me"  # CFL301
""",
    "a stored function whose result is awaited": """
import asyncio, time
def plain(event):
    time.sleep(1)
    return 1
def hands_on(event):
    time.sleep(1)
    return asyncio.sleep(0)
class Adapter:
    def __init__(self):
        self.first, self.second = plain, hands_on
    async def run(self, event):
        await self.first(event)
        await self.second(event)  # CFL301
""",
    "a string has no fields": """
import fastapi
app = fastapi.FastAPI()
class Note:
    def __init__(self, text, file=None):
        self.text, self.file = text, file
def notes(item):
    return [item] if isinstance(item, Note) else [Note(item)]
@app.post("/a")
def say(text: str = fastapi.Form()):
    for note in notes(text):
        open(note.file)
        open(note.text)  # CFL104
@app.post("/b")
def attach(body: dict):
    open(body["file"])  # CFL104
""",
    "a sentinel holds nothing": """
import flask, os
UNSET, SHARED = object(), {}
def option(default=UNSET):
    return {} if default is UNSET else default
def other(default=SHARED):
    return default
def store():
    option()["a"] = other()["a"] = flask.request.form["a"]
def use():
    os.remove(option()["a"])
    os.remove(other()["a"])  # CFL104
""",
    "the key of a lookup": """
import flask, os, pickle, plugins, printers, requests, xmltodict
def view(cache):
    name = flask.request.args["name"]
    open(plugins.get_plugin(name).root)  # doubtful
    requests.get(printers.PrinterClient("h").files(name)["link"])  # doubtful
    pickle.loads(cache.hget("pages", name))
    open(plugins.get_folder(name))  # CFL104
    open(xmltodict.parse(name)["path"])  # CFL104
""",
    "a helper that raises for an unknown key": """
import flask
BOARDS = load()
def get(key): return BOARDS[key]
def find(key): return BOARDS.get(key)
def first():
    key = flask.request.args["key"]
    try:
        board = get(key)
    except KeyError:
        flask.abort(404)
    open(key)  # doubtful
def second():
    key = flask.request.args["key"]
    find(key)
    open(key)  # CFL104
def third():
    key = flask.request.args["key"]
    try:
        get(key)
    except KeyError:
        pass
    open(key)  # CFL104
""",
    "tests that helpers make": """
import flask, ipaddress, os, requests, socket
def tidy(path): return os.path.abspath(path).rstrip("/")
def trim(path): return path.rstrip("/")
def judge(url):
    if any(ipaddress.ip_address(socket.gethostbyname(url)) in net for net in BLOCKED):
        return False, "blocked"
    return True, ""
def view():
    name = flask.request.args["name"]
    full, loose = tidy("/srv/" + name), trim("/srv/" + name)
    if full.startswith("/srv/"):
        open(full)  # doubtful
    if loose.startswith("/srv/"):
        open(loose)  # CFL104
def fetch():
    url = flask.request.args["url"]
    is_good, why = judge(url)
    requests.head(url)  # CFL106
    if is_good:
        requests.get(url)  # doubtful
""",
    "pieces of a text": r"""
import flask, logging, re
def view():
    found = re.match(r"(?P<lang>[a-z]+);(?P<rest>.+)", flask.request.args["a"])
    lang, rest = found.group("lang", "rest")
    open(lang)
    open(rest)  # CFL104
    first, second = found.groups()
    open(first)
    open(second)  # CFL104
    scheme, token = flask.request.headers["Authorization"].split(None, 1)
    logging.info(scheme)  # doubtful
    logging.info(token)  # CFL201
""",
    "routes that are put together": r"""
from tornado import web
WORD, ANY = r"(?P<name>\w+)", r"(?P<name>.+)"
class A(web.RequestHandler):
    def get(self, name): open(name)
class B(web.RequestHandler):
    def get(self, name): open(name)
class C(web.RequestHandler):
    def get(self, name): open(name)  # CFL104
web.Application([("/a/%s" % WORD, A), (f"/b/{WORD}" + "/x", B), ("/c/{}".format(ANY), C)])
""",
    "dependencies that are named elsewhere": """
import fastapi, json, litestar
from litestar.di import Provide
app = fastapi.FastAPI()
def folder(): return "/srv"
def wanted(name: str): return name
FOLDER, WANTED, QUERY = fastapi.Depends(folder), fastapi.Depends(wanted), fastapi.Query()
SAME = FOLDER
@app.get("/")
def view(a: str = FOLDER, b: str = WANTED, c: str = QUERY, d: str = SAME):
    open(a)
    open(b)  # CFL104
    open(c)  # CFL104
    open(d)
def decode(body: bytes): return json.loads(body)
@litestar.post("/")
def save(place: str, payload, target: str):
    open(place)
    open(payload["path"])  # CFL104
    open(target)  # CFL104
litestar.Litestar([save], dependencies={"place": Provide(folder), "payload": Provide(decode)})
""",
    "sandboxes, and parts of a URL": """
import flask, httpx, jinja2.sandbox
def view():
    text = flask.request.args["a"]
    boxed: jinja2.Environment = jinja2.sandbox.SandboxedEnvironment()
    boxed.from_string(text)
    jinja2.Environment().from_string(text)  # CFL101
    httpx.get(httpx.URL("http://h", path=text))
    httpx.get(httpx.URL(host=text))  # CFL106
""",
    "a sink that is passed as a function": """
import asyncio, flask, functools, sqlite3
def guarded(function, *args):
    return function(*args)  # CFL103
async def view():
    cursor, text = sqlite3.connect(":memory:").cursor(), flask.request.args["a"]
    await asyncio.to_thread(cursor.execute, text)  # CFL103
    await asyncio.to_thread(cursor.execute, "select ?", [text])
def other():
    cursor, text = sqlite3.connect("a").cursor(), flask.request.args["a"]
    guarded(cursor.execute, text)
    run = cursor.execute
    run(text)  # CFL103
    run("select ?", [text])
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])
