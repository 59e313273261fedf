"""What libraries convert, store, look up or name, and the requests that come by way of a chat."""

import pytest

import cfl_analysis as cfl
from tests.check.marked import assert_marked

HEAD = "import os\nfrom flask import abort, request\n"
PROGRAMS = {
    "converters of attrs": """
import attr, attrs
def run(text):
    os.system(text)  # CFL102
    return "fixed"
@attr.s
class Old:
    text = attr.ib(converter=run)
@attrs.define
class New:
    number: int = attrs.field(converter=int)
    text: str = attrs.field(converter=str.strip)
    maybe: str = attrs.field(converter=attrs.converters.optional(str))
@attrs.define
class Heir(New):
    number: str = attrs.field()
def view():
    given = request.args["a"]
    os.system(Old(given).text)
    made = New(given, given, given)
    os.system(f"a {made.number}")
    os.system(made.text)  # CFL102
    os.system(made.maybe)  # CFL102
    os.system(Heir(number=given, text="", maybe="").number)  # CFL102
""",
    "a filter of numbers": """
import django_filters
class Orders(django_filters.FilterSet):
    total = django_filters.NumberFilter(method="by_total")
    name = django_filters.CharFilter(method="by_name")
    day = django_filters.DateFilter(method="by_either")
    note = django_filters.CharFilter(method="by_either")
    def by_total(self, rows, name, value):
        return rows.extra(where=[f"total = {value}"])
    def by_name(self, rows, name, value):
        return rows.extra(where=[f"name = {value}"])  # CFL103
    def by_either(self, rows, name, value):
        return rows.extra(where=[f"{name} = {value}"])  # CFL103
""",
    "an update by key is no merge": """
import somewhere
ROWS, OPTIONS = somewhere.rows(), somewhere.options()
def view():
    ROWS.update(request.args["id"], {"seen": True})
    OPTIONS.update(request.args)
def other():
    os.system(ROWS["tool"])
    os.system(OPTIONS["tool"])  # CFL102
""",
    "a file that a library makes": """
from somewhere import create_bundle, make_path, tidy
def view():
    os.unlink(create_bundle(request.args["id"]))  # doubtful
    os.unlink(make_path(request.args["id"]))  # CFL104
    os.unlink(create_bundle(request.json).path)  # CFL104
    os.unlink(tidy(request.args["id"]))  # CFL104
    os.system(create_bundle(request.args["id"]))  # CFL102
""",
    "a key that a store must know": """
import somewhere
STORAGE, client = somewhere.connect(), somewhere.client()
def known():
    digest = request.args["digest"]
    if not STORAGE.files.get(digest, as_object=False):
        abort(404)
    open(os.path.join("/tmp", digest))  # doubtful
def fetched():
    digest = request.args["digest"]
    if not client.get(digest):
        abort(404)
    open(os.path.join("/tmp", digest))  # CFL104
def record():
    open(STORAGE.files.get_if_exists(request.args["digest"]))  # doubtful
    open(STORAGE.files.search(f"uri:{request.args['uri']}")["items"][0])  # doubtful
    open(STORAGE.get_path(request.args["digest"]))  # CFL104
""",
    "a host that is compared in a pair, or that a function gives": """
import requests
from urllib.parse import urljoin, urlparse
from somewhere import BASE, get_upstream
def compared():
    url = urljoin(BASE, request.args["path"])
    base, target = urlparse(BASE), urlparse(url)
    if (target.scheme, target.netloc) != (base.scheme, base.netloc):
        abort(400)
    requests.get(url)  # doubtful
def without_its_host():
    url = urljoin(BASE, request.args["path"])
    target = urlparse(url)
    if (target.scheme, target.query) != ("https", ""):
        abort(400)
    requests.get(url)  # CFL106
def after_a_base():
    requests.get(get_upstream() + request.args["path"])  # doubtful
""",
    "a class from a registry, made with the request's options": """
import requests
KINDS = {}
def register(name):
    def add(cls):
        KINDS[name] = cls
        return cls
    return add
@register("file")
class File:
    def __init__(self, path):
        self.path = path
    def load(self):
        return open(self.path).read()  # CFL104
@register("web")
class Web:
    def __init__(self, url):
        self.url = url
    def load(self):
        return requests.get(self.url)  # CFL106
@register("text")
class Text:
    def __init__(self, text):
        self.text = text
    def load(self):
        return self.text
def view():
    body = request.get_json()
    return KINDS[body["kind"]](**body["options"]).load()
""",
    "a kernel runs code, and no query": """
def view(kernel_client, cursor):
    kernel_client.execute(request.args["a"])  # CFL101
    cursor.execute(request.args["a"])  # CFL103
""",
    "clients that wait for a server": """
import git, yfinance
from google.oauth2 import id_token
from requests_oauthlib import OAuth2Session
from selenium import webdriver
async def view(url, transport):
    session = OAuth2Session("id")
    session.authorization_url(url)
    session.fetch_token(url)  # CFL301
    id_token.verify_oauth2_token(url, transport)  # CFL301
    webdriver.Chrome().get(url)  # CFL301
    yfinance.Ticker(url).history()  # CFL301
    git.Repo(url).remotes.origin.pull()  # CFL301
""",
    "a verb that is computed": """
import aiohttp, requests
async def by_module(verb, url):
    getattr(requests, verb)(url)  # CFL301
async def by_session(verb, url):
    send = getattr(requests.Session(), verb.lower())
    send(url)  # CFL301
async def by_another(client, verb, url):
    send = getattr(client, verb)
    send(url)
    await getattr(aiohttp.ClientSession(), verb)(url)
""",
}
BOTS = {
    "python-telegram-bot": """
from telegram.ext import CommandHandler, MessageHandler
async def ping(update, context):
    eval(context.args[0])  # CFL101
    eval(context.bot_data["fixed"])
async def echo(update, context):
    eval(update.message.text)  # CFL101
    eval(f"{update.message.chat_id}")
handlers = [CommandHandler("ping", ping), MessageHandler(None, echo)]
""",
    "aiogram and pyTelegramBotAPI": """
import aiogram, telebot
router, bot = aiogram.Router(), telebot.TeleBot("token")
@router.message()
async def one(message):
    eval(message.text)  # CFL101
@bot.message_handler(commands=["run"])
def other(message):
    eval(message.text)  # CFL101
""",
    "discord.py": """
from discord.ext import commands
bot = commands.Bot("!")
@bot.command()
async def calculate(ctx, times: int, *, text):
    eval(text)  # CFL101
    eval(f"{times}")
    eval(ctx.prefix)
@bot.event
async def on_message(message):
    eval(message.content)  # CFL101
class Tools(commands.Cog):
    @commands.command()
    async def calculate(self, ctx, text):
        eval(text)  # CFL101
""",
    "Bolt for Slack": """
from slack_bolt import App
app = App()
@app.command("/run")
def run(ack, command, context):
    eval(command["text"])  # CFL101
    eval(context["fixed"])
""",
}


@pytest.mark.parametrize("program", PROGRAMS.values(), ids=PROGRAMS)
def test_only_the_marked_lines_are_reported(tree, program):
    assert_marked(tree, HEAD + program)


@pytest.mark.parametrize("program", BOTS.values(), ids=BOTS)
def test_a_chat_is_local_input(tree, program):
    assert_marked(tree, program.replace("  # CFL101", ""))
    tree({"cfl.toml": "local-input = true"})
    assert_marked(tree, program)


def test_a_computed_name_in_your_own_rule_is_warned_of_only_if_it_picks_nothing(tree):
    rule = """
[[call-rules]]
id = "CFL901"
message = "views must not pick a function of the system"
from = ["app.view"]
to = ["os.<computed>", "shutil.<computed>"]
"""
    tree({"app.py": "import os\ndef view(name):\n    getattr(os, name)()\n", "cfl.toml": rule})
    with pytest.warns(cfl.CflWarning) as caught:
        assert [(f.rule, f.location.line) for f in cfl.check()] == [("CFL901", 3)]
    (warning,) = caught
    assert "shutil.<computed>' picks nothing" in str(warning.message)
