"""Tests and views count however they are imported or registered."""

import pytest

from tests.check.marked import assert_marked

PROGRAMS = {
    "renamed imports": r"""
import os
from os.path import realpath as rp, dirname as folder, splitext as parts
from re import fullmatch as fm, sub as swap, match as starts
from flask import request
def inside():
    path = rp("/srv/" + request.args["a"])
    if path.startswith("/srv/"):
        open(path)
def not_normalised():
    path = folder("/srv/" + request.args["a"])
    if path.startswith("/srv/"):
        open(path)  # CFL104
def is_word(text):
    return fm("[a-z]+", text)
def is_begun(text):
    return starts("[a-z]+", text)
def matched():
    a = request.args["a"]
    if is_word(a):
        os.system(a)
    if is_begun(a):
        os.system(a)  # CFL102
    os.system(swap(r"\W", "", a))
    os.system(swap("x", "", a))  # CFL102
    os.system(starts(r"(\d+)", a).group(1))
    open("/srv/a" + parts(a)[1])
    open("/srv/a" + parts(a)[0])  # CFL104
def imported_here():
    from os.path import abspath as absolute_of
    path = absolute_of("/srv/" + request.args["a"])
    if path.startswith("/srv/"):
        open(path)
""",
    "klein": """
import os
from klein import Klein
def routed(app: Klein, url):
    def decorate(method):
        @app.route(url)
        def handle(owner, request, **given):
            return method(owner, request, **given)
        return handle
    return decorate
class Server:
    app = Klein()
    @app.route("/a/<name>")
    def one(self, request, name):
        os.system(self.command)
        os.system(name)  # CFL102
        os.system(request.content.read())  # CFL102
        os.system(request.getHeader("a"))  # CFL102
    @routed(app, "/b/<name>")
    def two(self, request, name):
        os.system(self.command)
        os.system(name)  # CFL102
""",
    "pyramid's classes": """
import os
from pyramid.view import view_config, view_defaults
class Base:
    def __init__(self, context, request):
        self.context, self.request = context, request
class Pages(Base):
    @view_config(route_name="a")
    def show(self):
        os.system(self.request.params["a"])  # CFL102
        os.system(self.context.params["a"])
@view_defaults(route_name="b")
class Items:
    def __init__(self, request):
        self.request = request
    def get(self):
        os.system(self.request.headers["a"])  # CFL102
        os.system(self.request.registry.settings["a"])
class Added:
    def __init__(self, request):
        self.request = request
    def __call__(self):
        os.system(self.request.cookies["a"])  # CFL102
def includeme(config):
    config.add_view(Added, route_name="c")
class Outgoing:
    def __init__(self, request):
        self.request = request
    def send(self):
        os.system(self.request.headers["a"])
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])
