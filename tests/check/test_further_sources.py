"""Input that comes by way of a saved form, or of the less common frameworks."""

import pytest

from tests.check.marked import assert_marked

MODEL = """
import os
from django import forms
from django.db import models
from django.views.generic import CreateView
from rest_framework import serializers, viewsets
class Job(models.Model):
    script = models.TextField()
    tries = models.IntegerField()
    slug = models.SlugField()
    host = models.CharField(max_length=9)
    note = models.CharField(max_length=9, editable=False)
    title = models.CharField(max_length=9, editable=True)
"""
PROGRAMS = {
    "what a model form saves": MODEL
    + """
class JobForm(forms.ModelForm):
    class Meta:
        model = Job
        fields = ["script", "tries", "slug"]
class Create(CreateView):
    form_class = JobForm
    def form_valid(self, form):
        os.system(form.instance.script)  # CFL102
        job = form.save()
        os.system(job.script)  # CFL102
        os.system(f"retry {job.tries}")
        os.system(job.slug)
        os.system(job.host)
def nightly():
    os.system(Job.objects.first().script)
""",
    "what a model serializer saves": MODEL
    + """
class JobSerializer(serializers.ModelSerializer):
    class Meta:
        model = Job
        fields = "__all__"
        read_only_fields = ["host"]
def start(job):
    os.system(job.script)  # CFL102
    os.system(job.host)
    os.system(job.note)
    os.system(job.title)  # CFL102
class Jobs(viewsets.ModelViewSet):
    serializer_class = JobSerializer
    def perform_create(self, serializer):
        start(serializer.save())
""",
    "raw data in Django": """
import json, os
from django import forms
from rest_framework import serializers
class Form(forms.Form):
    def clean_name(self):
        os.system(self.data["name"])  # CFL102
        os.system(self.prefix)
class Serializer(serializers.Serializer):
    def to_internal_value(self, data):
        os.system(data["name"])  # CFL102
    def other(self):
        os.system(self.initial_data["name"])  # CFL102
def view(request, stream):
    os.system(json.load(request)["name"])  # CFL102
    os.system(json.load(stream)["name"])
    os.system(request.resolver_match.kwargs["name"])  # CFL102
""",
    "the path of a static file": """
import os, nbformat
from starlette.staticfiles import StaticFiles
from tornado.web import StaticFileHandler
class Cached(StaticFiles):
    def lookup_path(self, path):
        nbformat.read(os.path.join("/srv", path), 4)  # CFL104
class Assets(StaticFileHandler):
    @classmethod
    def get_absolute_path(cls, root, path):
        open(root)
        open(path)  # CFL104
""",
    "middleware of any name": """
class Tenants:
    def __init__(self, get_response):
        self.get_response = get_response
    def __call__(self, request):
        eval(request.headers["X-Tenant"])  # CFL101
def audit(get_response):
    def look(request):
        eval(request.body)  # CFL101
    return look
class Signer:
    def __call__(self, request):
        eval(request.headers["Date"])
""",
    "a class that CherryPy exposes": """
import cherrypy
@cherrypy.expose
class Notes:
    def GET(self, name):
        eval(name)  # CFL101
    def helper(self, name):
        eval(name)
""",
    "a resolver that skips its first arguments": """
import ariadne
query = ariadne.QueryType()
@query.field("note")
def note(*_, name):
    eval(name)  # CFL101
@query.field("own")
def own(parent, info, name):
    eval(parent)
    eval(info.context["code"])
    eval(name)  # CFL101
""",
    "a schema that is a dict": """
import os, flask
from webargs import fields
from webargs.flaskparser import use_args
app = flask.Flask(__name__)
@app.post("/")
@use_args({"count": fields.Int(), "name": fields.Str()})
def view(args):
    os.system(f"sleep {args['count']}")
    os.system(f"echo {args['name']}")  # CFL102
""",
    "Flask's extensions": """
import connexion, os
from apiflask import APIFlask
from flask_httpauth import HTTPBasicAuth
from flask_login import LoginManager
from webargs.flaskparser import parser
app, auth, logins = APIFlask(__name__), HTTPBasicAuth(), LoginManager()
@auth.verify_password
def verify(user, word):
    os.system(user)  # CFL102
@logins.request_loader
def load(incoming):
    os.system(incoming.headers["Key"])  # CFL102
    os.system(incoming.method)
@app.get("/<name>/<int:number>")
def show(name, number):
    os.system(name)  # CFL102
    os.system(f"echo {number}")
    os.system(parser.parse({})["q"])  # CFL102
    os.system(connexion.request.headers["Key"])  # CFL102
""",
    "functions in a cloud": """
import os
import azure.functions as func, functions_framework
from chalice import Chalice
app = Chalice("a")
@app.route("/")
def index():
    os.system(app.current_request.json_body["a"])  # CFL102
    os.system(app.current_request.method)
def main(req: func.HttpRequest):
    os.system(req.params.get("a"))  # CFL102
    os.system(req.get_json()["a"])  # CFL102
    os.system(req.method)
@functions_framework.http
def hello(incoming):
    os.system(incoming.get_json()["a"])  # CFL102
""",
    "Ariadne, web.py, Odoo and Frappe": """
import frappe, os, web
from ariadne import QueryType
from odoo.http import request
query = QueryType()
@query.field("find")
def find(parent, info, name, limit: int):
    os.system(name)  # CFL102
    os.system(f"head -{limit} {parent} {info}")
class Page:
    def GET(self):
        os.system(web.input().name)  # CFL102
        os.system(request.params["name"])  # CFL102
@frappe.whitelist()
def items(name):
    frappe.db.sql(f"select * from item where name = '{name}'")  # CFL103
    frappe.db.sql("select * from item where name = %s", name)
""",
    "servers of the standard library": """
import cgi, os, socketserver
from xmlrpc.server import SimpleXMLRPCServer
def run(command):
    os.system(command)  # CFL102
SimpleXMLRPCServer(("", 0)).register_function(run)
os.system(cgi.FieldStorage().getvalue("a"))  # CFL102
class Lines(socketserver.StreamRequestHandler):
    def handle(self):
        os.system(self.rfile.readline())  # CFL102
        os.system(self.request.recv(9))  # CFL102
        os.system(self.client_address[0])
""",
    "a WSGI application's environment under a short name": """
import os
from wsgiref.util import request_uri
def application(env, start_response):
    os.system(env["QUERY_STRING"])  # CFL102
    os.system(env.get("HTTP_HOST"))  # CFL102
    os.system(request_uri(env))  # CFL102
    os.system(env["SERVER_NAME"])
def build(env, jobs):
    os.system(env["HTTP_PROXY"])
""",
    "the terms of a search, and the headers of a scope": """
import os
from rest_framework import filters
from starlette.datastructures import Headers
class FullText(filters.SearchFilter):
    def filter_queryset(self, request, queryset, view):
        for term in self.get_search_terms(request):
            os.system(term)  # CFL102
def middleware(scope, receive, send):
    os.system(Headers(scope=scope).get("x"))  # CFL102
    os.system(Headers({"x": "ls"}).get("x"))
""",
    "Datasette": """
async def rename(request, datasette):
    form = await request.post_vars()
    db = datasette.get_database()
    await db.execute("select * from [%s]" % form["t"])  # CFL103
    await db.execute("select * from [%s]" % request.url_vars["t"])  # CFL103
    await db.execute("select * from t where id = ?", [form["t"]])
""",
    "a server's reply that has a token": """
import logging, requests
def sign_in(url):
    reply = requests.post(url).json()
    logging.debug("reply %s", reply)  # CFL201
    logging.debug("until %s", reply["expires_in"])
    return reply["access_token"]
def or_complain(url):
    reply = requests.post(url).json()
    if "error" in reply:
        logging.error("reply %s", reply)
    return reply["access_token"]
def without_it(url):
    reply = requests.post(url).json()
    token = reply.pop("access_token")
    logging.debug("reply %s", reply)
    return token
def search(url):
    reply = requests.get(url).json()
    logging.debug("reply %s", reply)
    return reply["next_token"]
""",
    "more names of secrets, and of what hides them": """
import logging, lib
def show(account):
    logging.debug(account.session_token)  # CFL201
    logging.debug(account.hub_access_token)  # CFL201
    logging.debug(account.has_access_token)
    logging.debug(lib.obscure(account.session_token))
    logging.debug(lib.hide_secret(account.session_token))
""",
}
DASH = """
import dash, os
app = dash.Dash()
@app.callback(dash.Output("a", "children"), dash.Input("b", "value"))
def update(text):
    os.system(text)  # CFL102
"""


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])


def test_a_dash_callback_is_given_local_input(tree):
    assert_marked(tree, DASH.replace("  # CFL102", ""))
    tree({"cfl.toml": "local-input = true"})
    assert_marked(tree, DASH)
