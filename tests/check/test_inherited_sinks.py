"""Sinks that a class of the project's takes from outside code."""

import pytest

from tests.check.marked import assert_marked

PROGRAMS = {
    "a constructor": """
import io, pickle, subprocess
from fastapi.responses import FileResponse
from flask import request
class Restricted(pickle.Unpickler):
    def find_class(self, module, name):
        raise pickle.UnpicklingError(name)
    @classmethod
    def loads(cls, data):
        return cls(io.BytesIO(data)).load()  # doubtful
class Renaming(pickle.Unpickler):
    def find_class(self, module, name):
        return super().find_class(module.replace("old", "new"), name)
class Download(FileResponse):
    def __init__(self, title, path):
        super().__init__(path, filename=title)  # CFL104
class Job(subprocess.Popen):
    pass
def view():
    Job(request.args["name"], shell=True)  # CFL102
    Job(["ls", request.args["name"]])
    Restricted(io.BytesIO(request.data)).load()  # doubtful
    Restricted.loads(request.data)
    Renaming(io.BytesIO(request.data)).load()  # CFL105
    Download("report", request.args["path"])
""",
    "a manager that is made from a query set": """
from django.db import models
from django.db.models import F, Func
class Books(models.QuerySet):
    def search(self, text):
        return self.extra(where=[f"title like '{text}'"])  # CFL103
    def ranked(self, text):
        return self.annotate(rank=Func(F("title"), function=text))  # CFL103
    def titled(self, text):
        return self.annotate(rank=Func(F("title"), text, function="RANK"))
class Shelf(models.Manager.from_queryset(Books)):
    def find(self, text):
        return self.raw("select " + text)  # CFL103
class Book(models.Model):
    objects = Shelf()
class Novel(models.Model):
    objects = models.Manager.from_queryset(Books)()
def view(request):
    text = request.GET["text"]
    Book.objects.search(text)
    Book.objects.find(text)
    Novel.objects.ranked(text)
    Novel.objects.titled(text)
    open(Novel.objects.filter(title=text).first().cover)
async def count():
    return Book.objects.count()  # CFL301
async def first():
    return Novel.objects.first()  # CFL301
""",
    "further calls": """
import pathlib, yaml
from django.views.static import serve
def view(request):
    text = request.GET["text"]
    serve(request, text, document_root="/srv")
    serve(request, "index.html", document_root=text)  # CFL104
    list(pathlib.Path(text).rglob("*"))  # CFL104
    yaml.SafeLoader(text).get_single_data()
    yaml.UnsafeLoader(text).get_single_data()  # CFL105
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name])
