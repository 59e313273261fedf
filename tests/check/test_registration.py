"""However a view is registered, named or also called, its input is the same."""

import pytest

from tests.check.marked import assert_marked

PROGRAMS = {
    "views that the tree calls too": """
import os
from typing import Annotated
from unittest.mock import Mock
from aiohttp import web
from fastapi import Depends, FastAPI
from pydantic import BaseModel
app = FastAPI()
class Order(BaseModel):
    count: int
def wanted(name: str): return name
@app.get("/a")
def first(name=Depends(wanted)):
    os.system(name)  # CFL102
@app.get("/b")
def second(name: Annotated[str, Depends(wanted)], order: Order):
    os.system(name)  # CFL102
    os.system(f"ls {order.count}")
async def third(request):
    eval((await request.json())["a"])  # CFL101
web.Application().router.add_get("/c", third)
class Fake:
    async def json(self): return {"a": "1"}
def demonstrate():
    first("a"), second("a", Mock()), third(Fake())
""",
    "converters that are not in the view's own route": """
from django.urls import include, path
from django.utils.translation import gettext_lazy as _
from django.views import View
from flask import Blueprint
def inner(request, shop, name):
    open(shop)
    open(name)  # CFL104
def translated(request, number):
    open(number)
pages = Blueprint("pages", __name__, url_prefix="/<int:page>/<path:rest>")
@pages.route("/a")
def show(page, rest):
    open(page)
    open(rest)  # CFL104
urlpatterns = [
    path("<int:shop>/", include([path("<name>/", inner)])),
    path(_("x/<int:number>/"), translated),
]
""",
    "parameters that no route fills": r"""
from aiohttp import web
from django.urls import path, re_path
from flask import Flask
from webargs.flaskparser import use_kwargs
app = Flask(__name__)
def listing(request, name="a", template="list.html"):
    open(name)  # CFL104
    open(template)
def numbered(request, first="a", second="b"):
    open(first)  # CFL104
    open(second)
def computed(request, other="a"):
    open(other)  # CFL104
urlpatterns = [path("<name>", listing), re_path(r"(.+)", numbered), path(rule(), computed)]
@app.route("/a")
@use_kwargs(FIELDS)
def parsed(query="a"):
    open(query)  # CFL104
class Handler:
    async def __call__(self, request):
        eval(request.query["a"])  # CFL101
web.Application().router.add_get("/", Handler())
""",
    "parameters that are handed on together": """
from django.urls import path
from django.views import View
class Numbered(View):
    def post(self, request, *args, **kwargs):
        return self.get(request, *args, **kwargs)
    def get(self, request, number):
        open(number)
class Named(View):
    def post(self, request, *args, **kwargs):
        open(kwargs["name"])  # CFL104
class Parsed(View):
    @with_query
    def get(self, request, number, **kwargs):
        open(kwargs["query"])  # CFL104
urlpatterns = [path("<int:number>", Numbered.as_view()), path("<path:name>", Named.as_view())]
urlpatterns += [path("<int:number>", Parsed.as_view())]
""",
    "views and decorators that functions make": """
import functools
from flask import Flask
from rest_framework.views import APIView
app = Flask(__name__)
def make(mode):
    def view(name):
        open(name, mode)  # CFL104
    return view
app.add_url_rule("/<path:name>", "made", make("r"))
def route(rule):
    return app.route("/api" + rule)
post = functools.partial(app.route, methods=["POST"])
@route("/<path:name>/<int:number>")
def first(name, number):
    open(name)  # CFL104
    open(number)
@post("/<path:name>")
def second(name):
    open(name)  # CFL104
class Upload(APIView):
    def _save(self, request):
        open(request.data["a"])  # CFL104
    post = put = _save
""",
    "types and dependencies under other names": """
from typing import Annotated, NewType
from fastapi import Depends, FastAPI
app = FastAPI()
Count, Name = int, str
UserId = NewType("UserId", int)
def folder(): return "/srv"
def wanted(name: str): return name
def need(): return Depends(folder)
Folder = Depends(folder)
Wanted = Depends(wanted)
type Place = Annotated[str, Depends(folder)]
type Asked = Annotated[str, Depends(wanted)]
@app.get("/a")
def view(a: Count, b: Name, c: UserId, d: Annotated[str, Folder], e: Annotated[str, Wanted],
         f: Place, g: Asked, h: str = need()):
    open(a)
    open(b)  # CFL104
    open(c)
    open(d)
    open(e)  # CFL104
    open(f)
    open(g)  # CFL104
    open(h)
""",
    "mixins, casts and star imports": """
from flask import *
from sqlalchemy import *
import registry, requests, tornado.web, typing
from raven.contrib.tornado import SentryMixin
from requests_cache import CacheMixin
class Page(SentryMixin, tornado.web.RequestHandler):
    def get(self):
        open(self.get_argument("a"))  # CFL104
class Cached(CacheMixin, requests.Session):
    pass
def view():
    Cached().get(request.args["a"])  # CFL106
    typing.cast(requests.Session, registry.find("http")).get(request.args["a"])  # CFL106
""",
    "handlers whose base extends a known one": """
from django.contrib.auth.views import LoginView
from jupyter_server.base.handlers import APIHandler
class Files(APIHandler):
    def post(self, name):
        open(name)  # CFL104
        open(self.get_argument("a"))  # CFL104
        open(self.get_json_body()["a"])  # CFL104
        self.write(name)
        open(self.base_url)
        open(self.get_secure_cookie("a"))
class Login(LoginView):
    def get(self, incoming, theme):
        open(theme)  # CFL104
        open(incoming.headers["a"])  # CFL104
""",
    "paths that are known by their names, or as parents": """
import flask, pandas, pathlib
def load(path, upload, **options):
    pandas.read_csv(path)  # CFL104
    pandas.read_csv(upload)
    pandas.read_csv(options["file_name"])  # CFL104
def view():
    name = flask.request.args["a"]
    load(name, flask.request.files["b"], file_name=name)
    pandas.read_csv(flask.request.get_json()["a"])  # CFL104
    (pathlib.Path("/srv") / name).parent.mkdir()  # CFL104
    pathlib.Path("/srv/a").parent.mkdir()
""",
    "other names for a request": """
from pyramid.view import view_config
class Resource:
    def on_get(self, request, response):
        open(request.get_param("a"))  # CFL104
class ItemViews:
    def show(self):
        open(self.request.params["a"])  # CFL104
@view_config(route_name="a")
def first(req):
    open(req.params["a"])  # CFL104
def second(request):
    open(request.params["a"])  # CFL104
def includeme(config):
    config.add_view(second, route_name="b")
def get_user(event, context):
    open(event["pathParameters"]["a"])  # CFL104
    open(event["body"])
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])
