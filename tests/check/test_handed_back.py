"""The program's own objects, where a framework looks them up, and data that a library parses."""

import pytest

import cfl_analysis as cfl
from tests.check.marked import assert_marked

HEAD = "import os\nfrom flask import request\n"
MODELS = """
from django.apps import apps
from django.contrib.auth import get_user_model
from django.contrib.auth.models import AbstractUser
from django.db import models
class Sender(models.Model):
    def notify(self, text):
        os.system(text)  # CFL102
class Other(models.Model):
    def notify(self, text):
        os.system(text)
"""
PROGRAMS = {
    "a model by its label and its name": MODELS
    + """
def view():
    apps.get_model("app", "Sender").objects.get(pk=1).notify(request.args["a"])
""",
    "a model by keywords": MODELS
    + """
def view():
    model = apps.get_model(model_name="Sender", app_label="app")
    model.objects.first().notify(request.args["a"])
""",
    "a model by one name in lower case": MODELS
    + """
def view():
    apps.get_model("app.sender", require_ready=False)().notify(request.args["a"])
""",
    "the model of users": MODELS.replace("Sender(models.Model)", "Sender(AbstractUser)")
    + """
def view():
    get_user_model().objects.get(pk=1).notify(request.args["a"])
""",
    "the other end of a foreign key": """
from django.db import models
class Host(models.Model):
    def run_there(self, text):
        os.system(text)  # CFL102
    def save(self, text=""):
        os.system(text)
class Job(models.Model):
    host = models.ForeignKey("Host", models.CASCADE)
    owner = models.ForeignKey("auth.User", models.CASCADE)
def view():
    job = Job.objects.get(pk=1)
    job.host.run_there(request.args["a"])
    job.owner.save(request.args["a"])
""",
    "a trait, and the settings of a Jupyter server": """
from jupyter_server.base.handlers import APIHandler
from jupyter_server.extension.application import ExtensionApp
from traitlets import Type
class Runner:
    def submit_job(self, name):
        open(name)  # CFL104
class Reader:
    def read_job(self, name):
        open(name)  # CFL104
class Extension(ExtensionApp):
    reader_class = Type(default_value="app.Reader")
    def initialize_settings(self):
        self.settings.update(runner=Runner())
class Jobs(APIHandler):
    def post(self):
        self.settings.get("runner").submit_job(self.get_json_body()["a"])
        Extension().reader_class().read_job(self.get_json_body()["a"])
""",
    "a decorator that a library makes": """
from decorator import decorator
@decorator
def timed(function, *args, **kwargs):
    return function(*args, **kwargs)
@timed
def run(first, second):
    os.system(first)
    os.system(second)  # CFL102
def view():
    run("ls", request.args["a"])
""",
    "a document that is parsed": """
import lxml.html, orjson, yaml
from six.moves.urllib.parse import unquote, urlparse
def view():
    for node in lxml.html.fromstring(request.form["a"]).iter("img"):
        open(unquote(os.path.join("/srv", urlparse(node.get("src")).path[1:])))  # CFL104
    os.system(yaml.safe_load(request.data)["job"]["command"])  # CFL102
    os.system(orjson.loads(request.data)["job"]["command"])  # CFL102
    os.system(lxml.html.fromstring("<a/>").get(request.form["a"]))
""",
    "a field deep in a message": """
import dill, shop_pb2_grpc
def load(step):
    return dill.loads(step.function.body)  # CFL105
class Api(shop_pb2_grpc.ShopServicer):
    def Put(self, request, context):
        dill.loads(request.plan.spec.function.body)  # CFL105
        load(request.plan.spec.step)
""",
    "a value that has passed a test of texts": """
from PIL import Image
def load(source):
    if source.endswith(("png", "jpg")):
        return Image.open(source)  # CFL104
def view():
    load(request.json["a"]["b"])
""",
    "notebooks, kernels and FTP": """
import ftplib, papermill
from jupyter_client import KernelManager
def view():
    KernelManager().client().execute(request.args["a"])  # CFL101
    papermill.execute_notebook(request.args["a"], "out.ipynb")  # CFL101
    papermill.execute_notebook("in.ipynb", "out.ipynb", parameters=request.args)
    ftplib.FTP(request.args["a"])  # CFL106
    ftplib.FTP("files.example", request.args["a"])
""",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_marked_lines(tree, name):
    assert_marked(tree, HEAD + PROGRAMS[name])


def test_a_model_of_another_application_is_not_the_trees_own(tree):
    tree({"app.py": HEAD + MODELS + "apps.get_model('auth', 'Sender')().notify('')\n"})
    assert cfl.analyze(".").call_graph()["app"]["app.Sender.notify"]["resolution"] == "guessed"


def test_the_many_paths_in_one_attribute_leave_room_for_those_in_another(tree):
    stores = "".join(f"    job.notes.n{n} = text\n" for n in range(30))
    program = f"""
class Box:
    pass
class Job:
    def __init__(self):
        self.notes, self.steps = Box(), []
def fill(job, text):
{stores}    add(job, text)
def add(job, text):
    job.steps.append({{"shell": {{"line": text}}}})
def run(job):
    for step in job.steps:
        os.system(step["shell"]["line"])  # CFL102
def view():
    job = Job()
    fill(job, request.args["a"])
    run(job)
"""
    assert_marked(tree, HEAD + program)
