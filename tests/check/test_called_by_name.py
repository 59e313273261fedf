"""Functions that a framework calls for a name, a signal or a hook."""

import pytest

import cfl_analysis as cfl
from tests.check.marked import assert_marked

HEAD = "import os, sys\nfrom flask import request\n"
PROGRAMS = {
    "the hooks of a schema": """
import marshmallow
from marshmallow import Schema, fields, post_load, pre_load
class Base(Schema):
    name = fields.Str()
    count = fields.Int()
    @post_load
    def inherited(self, data, **kwargs):
        os.system(data["name"])  # CFL102
        os.system(f"head -{data['count']}")
        return data
    @post_load
    def replaced(self, data, **kwargs):
        os.system(data["name"])
class Job(Base):
    def replaced(self, data):
        os.system(data["name"])
    @pre_load(pass_collection=True)
    def early(self, data, many, **kwargs):
        os.system(f"head -{data['count']}")  # CFL102
        return data
    @marshmallow.validates_schema
    def check(self, data, **kwargs):
        open(data["name"])  # CFL104
class Settings(Schema):
    name = fields.Str()
    @post_load
    def start(self, data, **kwargs):
        os.system(data["name"])
def view():
    Job().load(request.json)
    Settings().load({"name": "ls"})
    Settings().dump(request.json)
""",
    "tasks": """
import arq, celery, rq
queue = celery.Celery()
@queue.task(name="mail.send")
def send(to, text):
    os.system(to)
    os.system(text)  # CFL102
@queue.task(bind=True)
def bound(self, to, text):
    os.system(to)  # CFL102
    os.system(text)
def plain(text):
    os.system(text)  # CFL102
def unnamed(text):
    os.system(text)
async def fetch(ctx, text):
    eval(text)  # CFL101
async def view(pool: arq.ArqRedis):
    queue.send_task("mail.send", args=["ls", request.args["a"]])
    queue.send_task("app.bound", kwargs={"to": request.args["a"], "text": "ls"})
    rq.Queue().enqueue("app.plain", request.args["a"])
    rq.Queue().enqueue("elsewhere.unnamed", request.args["a"])
    await pool.enqueue_job("fetch", request.args["a"])
""",
    "the ways to queue a task": """
import celery, datetime, rq
queue, jobs, soon = celery.Celery(), rq.Queue(), datetime.timedelta(1)
def packed(text, other):
    os.system(text)  # CFL102
    os.system(other)
def by_keyword(text, other):
    os.system(text)  # CFL102
    os.system(other)
def later(text, other):
    os.system(text)  # CFL102
    os.system(other)
def spelt_out(text, other):
    os.system(text)  # CFL102
    os.system(other)
@queue.task
def named_last(text, other):
    os.system(text)  # CFL102
    os.system(other)
@queue.task
def signed(text, other):
    os.system(text)  # CFL102
    os.system(other)
@queue.task
def immutable(text):
    os.system(text)
def view():
    given = request.args["a"]
    jobs.enqueue("app.packed", args=(given, "ls"))
    jobs.enqueue("app.by_keyword", kwargs={"text": given, "other": "ls"}, job_timeout=3)
    jobs.enqueue_in(soon, "app.later", given, "ls")
    jobs.enqueue_call("app.spelt_out", (given, "ls"))
    queue.send_task(args=[given, "ls"], name="app.named_last")
    signed.s(other="ls").delay(given)
    immutable.si("ls").delay(given)
""",
    "the validators of a schema's fields": """
from marshmallow import Schema, fields, validates
class Job(Schema):
    host = fields.Str()
    note = fields.Str()
    count = fields.Int()
    @validates("host")
    def reachable(self, value, data_key):
        os.system("ping " + value)  # CFL102
    @validates("count")
    def small(self, value, data_key):
        os.system(f"head -{value}")
    @validates("note")
    def short(self, value, data_key):
        os.system(value)
def view():
    Job().load({"host": request.args["a"], "count": request.args["b"], "note": "ls"})
""",
    "shells that a library talks to": """
import pexpect, sh
from pexpect import pxssh
def view():
    sh.bash(c=request.args["a"])  # CFL102
    pxssh.pxssh().sendline("ls " + request.args["a"])  # CFL102
    shell, prompt = pexpect.spawn("/bin/bash"), pexpect.spawn("passwd")
    shell.sendline("ls " + request.args["a"])  # CFL102
    prompt.sendline(request.args["a"])
""",
    "the events of a channel layer": """
from asgiref.sync import async_to_sync
from channels.generic.websocket import AsyncJsonWebsocketConsumer
from channels.layers import get_channel_layer
class Jobs(AsyncJsonWebsocketConsumer):
    async def receive_json(self, content):
        await self.channel_layer.group_send("all", {"type": "job.run", "code": content["code"]})
    async def job_run(self, event):
        eval(event["code"])  # CFL101
        eval(event["type"])
    async def job_stop(self, event):
        eval(event["code"])  # CFL101
    async def job_list(self, event):
        eval(event["code"])
def view():
    event = {"type": "job_stop", "code": request.args["code"]}
    async_to_sync(get_channel_layer().group_send)("all", event)
""",
    "a command that Pexpect splits": """
import pexpect
def view():
    pexpect.run("ls " + request.args["a"])  # CFL102
    pexpect.spawn("ls", [request.args["a"]])
""",
    "hooks": """
import pluggy
hookimpl = pluggy.HookimplMarker("app")
class Plugin:
    @hookimpl
    def on_upload(self, name):
        os.system(name)  # CFL102
    @hookimpl
    def on_start(self, name):
        os.system(name)
@hookimpl(tryfirst=True)
def on_upload(size):
    os.system(size)
manager = pluggy.PluginManager("app")
def view():
    manager.hook.on_upload(name=request.args["a"], size="1")
""",
    "the signals of a model": """
from django.db import models
from django.db.models.signals import post_save, pre_delete
from django.dispatch import receiver
class Note(models.Model):
    text = models.TextField()
    title = models.TextField()
class Tag(models.Model):
    text = models.TextField()
@receiver(post_save, sender=Note)
def saved(sender, instance, **options):
    os.system(instance.text)  # CFL102
    os.system(instance.title)
def deleted(sender, instance, **options):
    os.system(instance.text)  # CFL102
pre_delete.connect(deleted, sender=Note)
@receiver(post_save, sender=Tag)
def tagged(sender, instance, **options):
    os.system(instance.text)
def view():
    Note.objects.create(text=request.args["a"], title="ls")
""",
    "the query set that a manager makes": """
from django.db import models
class Documents(models.QuerySet):
    def search(self, text):
        return self.extra(where=[f"name like '{text}'"])  # CFL103
class Manager(models.Manager):
    def get_queryset(self):
        return Documents(self.model)
class Document(models.Model):
    objects = Manager()
def view():
    Document.objects.filter(size=1).search(request.args["a"])
""",
    "other spellings": """
import flask, jinja2, sh, urllib.parse
app = flask.Flask(__name__)
@app.url_value_preprocessor
def language(endpoint, values):
    os.system(values.pop("language"))  # CFL102
    os.system(endpoint)
class Resource:
    def on_get(self, req, resp):
        os.system(str(req.get_param_as_list("ids", transform=int)))
        os.system(str(req.get_param_as_list("ids")))  # CFL102
def view():
    sys.modules["os"].system(request.args["a"])  # CFL102
    sh.bash("-c", request.args["a"])  # CFL102
    sh.bash("job.sh", request.args["a"])
    jinja2.DictLoader({"page": request.args["a"]})  # CFL101
    os.system(str(urllib.parse.urlsplit(request.args["a"]).port))
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, HEAD + PROGRAMS[name])


def test_a_management_command(tree):
    command = "import os\nclass Command:\n    def handle(self, *args, **options):\n"
    names = ("by_keyword", "by_position", "other_option", "other_command")
    views = """from django.core.management import call_command
def view(request):
    call_command("by_keyword", name=request.GET["a"])
    call_command("by_position", request.GET["a"])
    call_command("other_option", title=request.GET["a"])
"""
    body = "        os.system(options['name'])\n"
    tree({f"shop/management/commands/{name}.py": command + body for name in names})
    tree({"manage.py": "", "shop/__init__.py": "", "shop/views.py": views})
    found = [each.location.function.split(".")[-3] for each in cfl.check()]
    assert found == ["by_keyword", "by_position"]
