"""A request is still one where a closure, an object or a wrapper has it."""

import pytest

from tests.check.marked import assert_marked

PROGRAMS = {
    "a closure that captures it": """
from aiohttp import web
from django.db import transaction
from rest_framework.views import APIView
routes = web.RouteTableDef()
def plain(request):
    open(request.GET["a"])  # CFL104
    transaction.on_commit(lambda: print(request.user))
def nested(request, other):
    def work():
        open(request.POST["a"])  # CFL104
        open(other.POST["a"])
    return work
class Upload(APIView):
    def post(self, request):
        open(request.data["a"])  # CFL104
        return [(lambda: request.user) for _ in "ab"]
@routes.get("/a")
async def run(request):
    eval(request.query["a"])  # CFL101
    return lambda: request.url
""",
    "an object that keeps it": """
from aiohttp import web
from rest_framework.views import APIView
routes = web.RouteTableDef()
class Job:
    def __init__(self, incoming, settings):
        self.incoming, self.settings = incoming, settings
    def run(self):
        open(self.incoming.data["a"])  # CFL104
        open(self.settings.data["a"])
class Upload(APIView):
    def post(self, request):
        Job(request, load()).run()
""",
    "a wrapper that hands it on": """
from rest_framework.views import APIView
def timed(function):
    def inner(*args, **kwargs):
        return function(*args, **kwargs)
    return inner
def same(thing):
    return thing
@timed
def first(incoming):
    open(incoming.data["a"])  # CFL104
@timed
def second(*, incoming):
    open(incoming.data["a"])  # CFL104
class Upload(APIView):
    def post(self, request):
        first(request)
        second(incoming=request)
        open(same(request).data["a"])  # CFL104
        open(same(load()).data["a"])
""",
    "a route that is named like a method": """
from fastapi import Depends, FastAPI
from pydantic import BaseModel
from sqlalchemy import text
app = FastAPI()
class Search(BaseModel):
    limit: int
    order: str
class Repo:
    def search(self, spec):
        text(f"SELECT 1 LIMIT {spec.limit}")
        text(f"SELECT 1 ORDER BY {spec.order}")  # CFL103
@app.post("/a")
def search(spec: Search, repo: Repo = Depends(Repo)):
    return repo.search(spec)
""",
    "the rows of a generic view": """
from asgiref.sync import sync_to_async
from django.db import connection, models
from django.views.generic import DetailView
from rest_framework import viewsets
class Product(models.Model):
    def restock(self, note):
        connection.cursor().execute(note)  # CFL103
    def rename(self, note):
        connection.cursor().execute(note)  # CFL103
class Products(viewsets.ModelViewSet):
    queryset = Product.objects.all()
    def create(self, request):
        self.get_object().restock(request.data["note"])
class Page(DetailView):
    model = Product
    def post(self, request):
        for product in self.get_queryset():
            product.rename(request.POST["note"])
async def listing():
    names = [each.name for each in Product.objects.all()]  # CFL301
    rows = list(Product.objects.filter(a=1))  # CFL301
    await sync_to_async(list)(Product.objects.all())
    async for each in Product.objects.all():
        pass
""",
    "a worker that a lifespan starts": """
import asyncio, os
from fastapi import FastAPI, Request
class Worker:
    def __init__(self):
        self.queue = asyncio.Queue()
    async def run(self):
        while True:
            os.system(await self.queue.get())  # CFL102
async def lifespan(app):
    app.state.worker = Worker()
    asyncio.create_task(app.state.worker.run())
    yield
app = FastAPI(lifespan=lifespan)
@app.post("/")
async def submit(request: Request, job: str):
    await request.app.state.worker.queue.put(job)
    await asyncio.create_subprocess_exec("/bin/bash", "-lc", job)  # CFL102
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, PROGRAMS[name], ignore=["CFL301"] * ("lifespan" in name))
