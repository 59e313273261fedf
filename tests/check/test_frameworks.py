"""Each framework's requests, and less common sinks. Only a line that ends in an id is reported."""

import pytest

import cfl_analysis as cfl
from tests.check.marked import reported_and_marked

PROGRAMS = {
    "flask extensions": """
import os, flask, flask_admin, flask_appbuilder
from flask_restful import Resource
from werkzeug.wrappers import Request
class Files(flask_admin.BaseView):
    @flask_admin.expose("/<path:name>/<int:n>")
    def download(self, name, n):
        os.system(name)  # CFL102
        os.system(f"sleep {n}")
class Report(flask_appbuilder.BaseView):
    @flask_appbuilder.expose("/<name>")
    def show(self, name):
        os.system(name)  # CFL102
class Item(Resource):
    def get(self, key):
        os.system(key)  # CFL102
    def helper(self, key):
        os.system(key)
def annotated(incoming: Request):
    os.system(incoming.args["a"])  # CFL102
    os.system(incoming.method)
def application(environ, start_response):
    os.system(Request(environ).get_data())  # CFL102
def origin():
    os.system(flask.request.origin)  # CFL102
@flask.Flask("a").route("/<string:uuid>")
def named_like_a_converter(uuid):
    os.system(uuid)  # CFL102
""",
    "flask forms, parsers and sockets": """
import os, flask, flask_restful, flask_restx, flask_socketio, flask_wtf, wtforms
from flask_restful import reqparse
class Search(flask_wtf.FlaskForm):
    words = wtforms.StringField()
    page = wtforms.IntegerField()
    order = wtforms.SelectField(choices=["up", "down"])
def search():
    form = Search()
    os.system(form.words.data)  # CFL102
    os.system(f"{form.page.data} {form.order.data} {form.words.label}")
parser = reqparse.RequestParser()
parser.add_argument("name")
parser.add_argument("size", type=int)
parser.add_argument("kind", choices=("a", "b"))
def parsed():
    args = parser.parse_args()
    os.system(args["name"])  # CFL102
    os.system(args.name)  # CFL102
    os.system(f"{args['size']} {args.size} {args.get('kind')}")
api = flask_restx.Api()
@api.route("/<name>/<int:n>")
class Thing(flask_restx.Resource):
    def put(self, name, n):
        os.system(name)  # CFL102
        os.system(f"{n}")
        os.system(api.payload["a"])  # CFL102
class Other(flask_restful.Resource):
    def get(self, name, n):
        os.system(name)  # CFL102
        os.system(f"{n}")
flask_restful.Api().add_resource(Other, "/<name>/<int:n>")
@flask_socketio.SocketIO().on("run")
def run(message):
    os.system(message["a"])  # CFL102
""",
    "django's forms, serializers and sockets": """
import os, ninja
from channels.generic.websocket import WebsocketConsumer
from django import forms
from django.db import models
from django.views.generic import FormView
from rest_framework import generics, serializers
class Job(models.Model):
    title = models.CharField()
    state = models.CharField(choices=[("a", "a")])
    rank = models.IntegerField()
class Recent(models.QuerySet): ...
class Kept(models.Model):
    objects = Recent.as_manager()
class JobForm(forms.ModelForm):
    tries = forms.IntegerField()
    size = forms.IntegerField()
    def clean(self):
        data = super().clean()
        os.system(data["title"])  # CFL102
        os.system(f"{data['state']} {data['rank']} {data.get('tries', 0)}")
        data["size"] = self.data["size"]
class Note(models.Model):
    title = models.SlugField()
class NoteForm(forms.ModelForm):
    class Meta:
        model = Note
    def clean_title(self):
        os.system(self.cleaned_data["title"])
class Edit(FormView):
    def form_valid(self, form):
        os.system(form.cleaned_data["title"])  # CFL102
        os.system(form.cleaned_data["size"])  # CFL102
        os.system(form.cleaned_data["undeclared"])  # CFL102
        os.system(f"{form.cleaned_data['tries']} {form.prefix}")
class Input(serializers.Serializer):
    text = serializers.CharField()
    count = serializers.IntegerField()
    def validate_text(self, value):
        os.system(value)  # CFL102
    def validate_count(self, value):
        os.system(f"{value}")
    def validate_together(self, instance, other):
        os.system(instance.path)
    def create(self, validated_data):
        os.system(Kept.objects.create(**validated_data).folder)  # CFL102
        os.system(Kept.objects.get(**validated_data).folder)
        os.system(f"{validated_data['owner'].pk} {validated_data['tries']}")  # CFL102
        os.system(f"{validated_data['owner'].pk}")
    def validate(self, attrs):
        os.system(attrs["text"])  # CFL102
        os.system(f"{attrs['count']}")
    def update(self, instance, validated_data):
        os.system(validated_data.pop("text"))  # CFL102
        os.system(f"{instance.text} {validated_data.pop('count')}")
class Create(generics.CreateAPIView):
    def perform_create(self, serializer):
        os.system(serializer.validated_data["text"])  # CFL102
@ninja.Router().get("/")
def operation(request, name: str, n: int):
    os.system(name)  # CFL102
    os.system(request.headers["a"])  # CFL102
    os.system(f"{n} {request.auth}")
class Talk(WebsocketConsumer):
    def receive(self, text_data=None):
        os.system(text_data)  # CFL102
""",
    "options that are passed in a mapping": """
import subprocess, yaml
from flask import request
def written(**more):
    text = request.args["a"]
    options = {"shell": True}
    subprocess.run(text, **options)  # CFL102
    subprocess.run(text, **dict(options, check=True))  # CFL102
    subprocess.run(text, **{**more, **options})  # CFL102
    subprocess.run(text, **{"shell": False, "check": True})
    subprocess.run(text, **more)
def added(**options):
    options.setdefault("shell", True)
    subprocess.run(request.args["a"], **options)  # CFL102
def updated(**options):
    options.update(shell=True)
    subprocess.run(request.args["a"], **options)  # CFL102
def loaded(trusted, **more):
    options = {"Loader": yaml.SafeLoader}
    options.update(more)
    yaml.load(request.data, **options)
    either = {"Loader": yaml.SafeLoader}
    if trusted:
        either["Loader"] = yaml.Loader
    yaml.load(request.data, **either)  # CFL105
""",
    "litestar": """
import os, litestar
class Store: ...
@litestar.post("/{name:str}")
def view(name: str, n: int, data: dict, store: Store, request: litestar.Request):
    os.system(name)  # CFL102
    os.system(data["a"])  # CFL102
    os.system(request.query_params["a"])  # CFL102
    os.system(f"{n} {store} {request.user}")
""",
    "cherrypy": """
import os, cherrypy
class Root:
    @cherrypy.expose
    def index(self, name):
        os.system(name)  # CFL102
    @cherrypy.expose("alias")
    @cherrypy.tools.json_in()
    def other(self, **given):
        os.system(given["a"])  # CFL102
        os.system(cherrypy.request.json["a"])  # CFL102
    def helper(self, name):
        os.system(name + cherrypy.request.method)
""",
    "twisted": """
import os
from twisted.web import resource
class Page(resource.Resource):
    def render_GET(self, req):
        os.system(req.args[b"a"][0])  # CFL102
        os.system(req.getHeader("a"))  # CFL102
        os.system(req.method)
    def getChild(self, name, req):
        os.system(name)  # CFL102
""",
    "graphql": """
import os, graphene, strawberry
class Query(graphene.ObjectType):
    def resolve_one(root, info, name):
        os.system(name)  # CFL102
        os.system(f"{root.a} {info.a}")
    @staticmethod
    def resolve_two(record, info, name):
        os.system(name)  # CFL102
        os.system(f"{record.a} {info.a}")
class Run(graphene.Mutation):
    def mutate(root, info, command):
        os.system(command)  # CFL102
@strawberry.type
class Root:
    @strawberry.field
    def one(self, about: strawberry.Info, name: str, n: int):
        os.system(name)  # CFL102
        os.system(f"{n} {about.a}")
""",
    "quart": """
import os
from quart import Quart, request, send_file, send_from_directory, websocket
app = Quart(__name__)
@app.get("/<name>/<int:n>")
async def one(name, n):
    eval(name)  # CFL101
    eval(f"{n}")
    eval((await request.form)["a"])  # CFL101
    eval(await request.body)  # CFL101
    await send_file(filename_or_io=name)  # CFL104
    await send_from_directory(name, "a")  # CFL104
    await send_from_directory("a", name)
@app.websocket("/talk")
async def talk():
    eval(await websocket.receive())  # CFL101
""",
    "django": """
import os
from django.http import HttpRequest
from django.utils.module_loading import import_string
def view(request: HttpRequest):
    os.system(request.get_full_path())  # CFL102
    os.system(request.get_port())
    import_string(request.GET["a"])  # CFL101
""",
    "web sockets": """
from aiohttp import web
from starlette.endpoints import WebSocketEndpoint
class Echo(WebSocketEndpoint):
    async def on_receive(self, websocket, data):
        eval(data)  # CFL101
async def talk(request):
    socket = web.WebSocketResponse()
    eval(await socket.receive_str())  # CFL101
    eval(socket.close_code)
""",
    "tornado": """
import os, tornado.httpclient, tornado.template, tornado.web, tornado.websocket
class Base(tornado.web.RequestHandler):
    def word(self):
        return self.get_argument("a")
class Page(Base):
    def get(self, name):
        os.system(name)  # CFL102
        os.system(self.word())  # CFL102
        os.system(self.get_cookie("a"))  # CFL102
        os.system(self.request.body)  # CFL102
        os.system(self.request.headers.get("a"))  # CFL102
        os.system(self.request.method)
        os.system(self.get_signed_cookie("a"))
        os.system(self.settings["a"])
        tornado.template.Template(name)  # CFL101
    async def post(self):
        client = tornado.httpclient.AsyncHTTPClient()
        await client.fetch(self.get_body_argument("a"))  # CFL106
        await client.fetch(tornado.httpclient.HTTPRequest("https://a.example", body=self.word()))
        tornado.httpclient.HTTPClient().fetch("https://a.example")  # CFL301
class Talk(tornado.websocket.WebSocketHandler):
    def on_message(self, message):
        os.system(message)  # CFL102
def unrelated(parser):
    os.system(parser.get_argument("a"))
""",
    "bottle": """
import os, bottle
from bottle import Bottle, get, request
app = Bottle()
@get("/<name>/<n:int>")
def one(name, n):
    os.system(name)  # CFL102
    os.system(f"sleep {n}")
    os.system(request.query.a)  # CFL102
    os.system(request.get_header("a"))  # CFL102
    os.system(request.get_cookie("a", secret="b"))
    os.system(request.method)
@app.post("/<name:path>")
def two(name):
    bottle.template("Hello " + name)  # CFL101
    bottle.template("Hello {{name}}", name=name)
    bottle.static_file("a", root=name)  # CFL104
    bottle.static_file(name, root="a")
    request.files.get("a").save(name)  # CFL104
""",
    "sanic": """
from sanic import Request, Sanic, response
from sanic.views import HTTPMethodView
app = Sanic("a")
@app.get("/<name>/<n:int>")
async def one(request, name, n):
    eval(name)  # CFL101
    eval(f"{n}")
    eval(request.args.get("a"))  # CFL101
    eval(request.ctx.user)
    await response.file(name)  # CFL104
class Item(HTTPMethodView):
    async def post(self, request):
        eval(request.json["a"])  # CFL101
def annotated(incoming: Request):
    eval(incoming.form["a"])  # CFL101
""",
    "falcon": """
import os, falcon
class Things:
    def on_get(self, req, resp):
        os.system(req.get_param("a"))  # CFL102
        os.system(req.params["a"])  # CFL102
        os.system(f"sleep {req.get_param_as_int('a')}")
        os.system(req.context.user)
        os.system(resp.media)
    async def on_post(self, req, resp):
        eval(await req.get_media())  # CFL101
    def other(self, req):
        os.system(req.params["a"])
def annotated(incoming: falcon.Request):
    os.system(incoming.media["a"])  # CFL102
""",
    "pyramid": """
import os
from pyramid.response import FileResponse
from pyramid.view import view_config
@view_config(route_name="a")
def one(context, request):
    os.system(request.params["a"])  # CFL102
    os.system(request.registry.settings["a"])
    os.system(context.params)
    FileResponse(request.matchdict["a"])  # CFL104
class Views:
    def __init__(self, request):
        self.request = request
    def two(self):
        os.system(self.request.json_body["a"])  # CFL102
def unrelated(request):
    os.system(request.params["a"])
""",
    "http.server": """
import os
from http.server import BaseHTTPRequestHandler, SimpleHTTPRequestHandler
class Plain(BaseHTTPRequestHandler):
    def do_POST(self):
        os.system(self.path)  # CFL102
        os.system(self.headers["a"])  # CFL102
        os.system(self.rfile.read(10))  # CFL102
        os.system(self.server_version)
class Files(SimpleHTTPRequestHandler):
    def do_GET(self):
        open(self.path)  # CFL104
        open(self.translate_path(self.path))
""",
    "sinks": """
import aiohttp, asyncpg, databases, dill, pandas, paramiko, pydoc, shutil, urllib3, urllib.request
import aiofiles.os, tarfile, zipfile
from flask import request
def view():
    text = request.args["a"]
    pydoc.locate(text)  # CFL101
    pandas.eval(text)  # CFL101
    paramiko.Transport("a").open_session().exec_command(text)  # CFL102
    databases.Database("a").iterate(text)  # CFL103
    databases.Database("a").execute_many("INSERT :a", [{"a": text}])
    asyncpg.create_pool().fetchmany(text, [])  # CFL103
    shutil.unpack_archive("a.zip", text)  # CFL104
    zipfile.ZipFile("a.zip").extractall(text)  # CFL104
    tarfile.open("a.tar").extractall(path=text)  # CFL104
    aiofiles.os.remove(text)  # CFL104
    zipfile.ZipFile(request.files["a"]).namelist()
    urllib.request.urlretrieve("https://a.example", text)  # CFL104
    dill.loads(str=text)  # CFL105
    aiohttp.ClientSession(text)  # CFL106
    aiohttp.ClientSession().ws_connect(text)  # CFL106
    urllib3.PoolManager().urlopen("GET", text)  # CFL106
    urllib.request.build_opener().open(text)  # CFL106
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(name, tree):
    reported, marked = reported_and_marked(tree, PROGRAMS[name])
    assert reported == marked


def test_the_environment_is_local_input_however_it_is_read(tree):
    program = 'import os\neval(os.environ.get("A"))\neval(os.environ["A"])\n'
    tree({"app.py": program, "cfl.toml": "local-input = true"})
    assert [finding.location.line for finding in cfl.check()] == [2, 3]
