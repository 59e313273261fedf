"""What counts as arriving at a sink, and what only looks as if it did."""

import pytest

from tests.check.marked import assert_marked

HEAD = """\
import json, logging, os, pickle, re, requests
from flask import current_app, render_template_string, request
"""
PROGRAMS = {
    "a spread cannot fill what is written out": """
def view():
    render_template_string("{{ name }}", **request.json)
    requests.get("https://example.com/", **request.json)
    requests.request("GET", url="https://example.com/", **request.args)
    requests.get(**request.json)  # CFL106
    requests.request("GET", *request.json)  # CFL106
    os.rename("old", **request.json)  # CFL104
""",
    "text straight after a base that is kept elsewhere": """
class Client:
    def view(self):
        requests.get(f"{self.base_url}{request.args['a']}/actions")  # doubtful
        requests.get(str(self.base_url) + request.args["a"])  # doubtful
        url = current_app.config["GRAPH_URL"]
        url += request.args["a"]
        requests.get(url)  # doubtful
        requests.get(self.scheme + request.args["a"])  # CFL106
        requests.get(f"{self.scheme}://{request.args['a']}")  # CFL106
        requests.get("https://example.com" + request.args["a"])  # CFL106
""",
    "a token whose signature is still checked": """
import jwt
def view(key):
    open(jwt.decode(request.data, key, options={"verify_aud": False})["name"])  # doubtful
    open(jwt.decode(request.data, key, options={"verify_signature": False})["name"])  # CFL104
""",
    "a logger that is known only by its name": """
from elsewhere import LOGGER, get_logger
def sign_in(self, logger, messages, db_password, account):
    logger.info(db_password)  # CFL201
    self._log.debug(account.bot_token)  # CFL201
    LOGGER.warning(account["apiKey"])  # CFL201
    get_logger().info(os.getenv("DB_PASS"))  # CFL201
    logger.info(account.next_token)
    messages.info(db_password)
""",
    "the names in a secret": """
def load():
    secrets = json.loads(os.environ["APP_SECRET"])
    logging.info("%s", list(secrets.keys()))
    for name, value in secrets.items():
        logging.info("%s", name)
        logging.info("%s", value)  # CFL201
def owners(api_key):
    logging.info("%s", list({api_key: 1}.keys()))  # CFL201
""",
    "an execute that is given no text": """
def view(tool, cursor):
    tool.execute({"name": request.args["a"]})
    tool.execute(request.get_json())
    cursor.execute(request.get_json()["query"])  # CFL103
    tool.execute([{"name": request.args["a"]}])
    tool.execute([{"name": name} for name in request.args.getlist("a")])
    rows = []
    rows.append({"name": request.args["a"]})
    tool.execute(rows)
    tool.execute([request.args["a"], {"name": "b"}])  # CFL103
""",
    "any outside method that is given a query": """
def view(client):
    client.execute_query("SELECT a FROM b WHERE c = " + request.args["a"])  # CFL103
    client.command(f"drop table {request.args['a']}")  # CFL103
    client.query(f"WITH a AS (SELECT 1) SELECT {request.args['a']}")  # CFL103
    client.query(f"Select name from users where id = {request.args['a']}")  # CFL103
    client.run(f"Select the best answer to {request.args['a']}")
    client.run(f"Create a poem on {request.args['a']}")
""",
    "what is decoded from hexadecimal digits": """
def view():
    pickle.loads(bytes.fromhex(request.cookies["a"]))  # CFL105
""",
    "a pattern that lets too much through": """
NAME = re.compile(r"[\\w./-]+")
def view(theirs):
    text = request.args["a"]
    if re.fullmatch(r".+\\.txt", text):
        os.system(text)  # CFL102
        open(text)  # CFL104
    if re.fullmatch(r"[\\w ;]+", text):
        os.system(text)  # CFL102
        open(text)
    if NAME.fullmatch(text):
        os.system(text)
        open(text)  # CFL104
    if re.fullmatch(r"(?!.*\\.\\.)[\\w./]+", text) and not text.startswith("/"):
        open(text)
    if re.fullmatch(r"https://example\\.com/.*", text):
        requests.get(text)  # doubtful
    if re.fullmatch(r"https?://\\S+", text):
        requests.get(text)  # CFL106
    if theirs.fullmatch(text):
        os.system(text)
""",
    "a path that is compared as it is written": """
from pathlib import Path
BASE = Path("/srv")
def joined():
    path = BASE / request.args["a"]
    if path.is_relative_to(BASE):
        open(path)  # CFL104
        if ".." not in path.parts:
            open(path)
def resolved():
    path = (BASE / request.args["a"]).resolve()
    if path.is_relative_to(BASE):
        open(path)
""",
    "a module that is loaded from a file": """
from importlib.util import spec_from_file_location
def view():
    path = os.path.normpath(os.path.join("/srv/apps", request.args["a"]))
    spec_from_file_location("app", path)  # CFL101
    if path.startswith("/srv/apps/"):
        spec_from_file_location("app", path)  # doubtful
""",
    "an open file is no path": """
import zipfile
from fastapi import FastAPI, UploadFile
def load(source):
    if not hasattr(source, "read"):
        open(source)
def unpack(data):
    if isinstance(data, str):
        os.listdir(os.path.join(data, "train"))
@FastAPI().post("/")
def view(files: list[UploadFile] | None):
    load(request.files["a"])
    unpack([each.file for each in files][0])
    open(files[0].filename)  # CFL104
    open(zipfile.ZipFile(files[0].file).namelist()[0])  # CFL104
    open(os.path.join("out", request.files.get("a").filename))  # CFL104
    pickle.load(files[0].file)  # CFL105
def by_field():
    for name in request.files:
        open(name)  # CFL104
""",
    "a listener of another class of event": """
class Opened:
    def __init__(self, name):
        self.name = name
class Closed(Opened): ...
class Failed:
    def __init__(self, name):
        self.name = name
LISTENERS = []
def post(event):
    for listener in LISTENERS:
        listener(event)
@LISTENERS.append
def on_opened(event: Opened):
    open(event.name)  # CFL104
@LISTENERS.append
def on_failed(event: Failed):
    os.system(event.name)
def view():
    post(Closed(request.args["a"]))
""",
    "a method of another class than the declared one": """
class Local:
    def read(self, name):
        open(name)  # CFL104
class Remote:
    def read(self, name):
        os.system(name)
def use(store: Local):
    store.read(request.args["a"])
def view(flag):
    use(Local() if flag else Remote())
""",
    "the names in a folder": """
def view():
    folder = request.args["a"]
    for name in os.listdir(folder):  # CFL104
        open(os.path.join("copies", name), "w")
        open(os.path.join(folder, name))  # CFL104
""",
    "an upload that is saved, and then loaded": """
import tarfile, tempfile, torch, uuid
def saved():
    path = f"/tmp/{uuid.uuid4()}"
    request.files["a"].save(path)
    return path
def restore(path):
    return torch.load(path)  # CFL105
def view():
    restore(saved())
    tarfile.open(saved()).extractall("out")  # CFL104
    os.remove(saved())
def in_place():
    with tempfile.NamedTemporaryFile() as file:
        file.write(request.data)
        pickle.load(open(file.name, "rb"))  # CFL105
        pickle.load(open("other", "rb"))
def its_own(model):
    model.fit(request.json).save("model")
    torch.load("model")
""",
    "a property that is given to a server": """
import asyncio
class Ports:
    @property
    def host(self):
        return self._host
    @host.setter
    def host(self, value):
        os.system(value)
async def serve(ports: Ports, handler):
    await asyncio.start_server(handler, ports.host)
""",
    "validators that are written outside the model": """
from typing import Annotated
from fastapi import FastAPI
from pydantic import AfterValidator, BaseModel, field_validator
def plain(value):
    if not re.fullmatch(r"\\w+", value):
        raise ValueError(value)
    return value
def trimmed(value):
    return value.strip()
Name = Annotated[str, AfterValidator(plain)]
class Job(BaseModel):
    a: Annotated[str, AfterValidator(plain)]
    b: Name | None
    c: str
    d: Annotated[str, AfterValidator(trimmed)]
    number: int
    _c = field_validator("c")(plain)
@FastAPI().post("/")
def view(job: Job, name: Name, other):
    open(job.a)  # doubtful
    open(job.b)  # doubtful
    open(job.c)  # doubtful
    open(name)  # doubtful
    open(job.d)  # CFL104
    open(str(job.number))  # doubtful
def renumber(job):
    job.number = 1
""",
    "a table that the request only picks": """
def projects_of(user):
    return os.listdir(f"/srv/{user}")
def named_in(request):
    return request.args.getlist("allowed")
def picked():
    user, name = int(request.args["user"]), request.args["name"]
    if name != "default" and name not in projects_of(user):
        return
    open(name)  # doubtful
def supplied():
    name = request.args["name"]
    if name not in named_in(request):
        return
    open(name)  # CFL104
""",
    "a path that is resolved on the way that brings it": """
from pathlib import Path
def workspace():
    return Path.cwd()
def resolved():
    root, name = workspace(), request.args["name"]
    target = (root / name).resolve() if name else root
    if target != root and root not in target.parents:
        return
    open(target)  # doubtful
def joined():
    root, name = workspace(), request.args["name"]
    target = root / name if name else root.resolve()
    if target != root and root not in target.parents:
        return
    open(target)  # CFL104
""",
    "a validator of all the values": """
from pydantic import BaseModel, root_validator
class Page(BaseModel):
    order: str
    other: str
    @root_validator(pre=True)
    def known(cls, values):
        order = values.get("order")
        if order and order not in cls.__fields__:
            raise ValueError(order)
        return values
def view():
    open(Page(order=request.args["order"]).order)  # doubtful
    open(Page(other=request.args["other"]).other)  # CFL104
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, HEAD + PROGRAMS[name])
