"""Imports in every form."""
import importlib
import sys

import app.core.inputs
import app.views.page as page
from app import *
from app.core import inputs as renamed, outputs
from app.core.inputs import NAME, TOKEN, options
from marks import sink, source

try:
    from no_such_module import read
except ImportError:
    from app.core.inputs import read


def case_forms():
    sink(app.core.inputs.read())  # flow
    sink(app.core.inputs.fixed())  # no flow
    sink(app.fetch(), fetch())  # flow
    sink(inputs.TOKEN)  # flow
    sink(renamed.NAME, NAME)  # no flow
    sink(TOKEN)  # flow
    sink(read())  # flow
    sink(page.render()["body"])  # flow
    sink(page.render()["token"])  # flow
    sink(page.render()["title"])  # no flow
    sink(renamed.lazy)  # flow
    sink(app.by_the_bound_submodule()[0])  # no flow
    sink(app.by_the_bound_submodule()[1])  # flow
    use(source())


def case_by_name():
    sink(importlib.import_module("app.core.inputs").read())  # flow
    sink(importlib.import_module(".inputs", "app.core").read())  # flow
    sink(importlib.import_module("app.core.inputs").fixed())  # no flow
    sink(__import__("app").fetch())  # flow
    sink(sys.modules["app.core.inputs"].read())  # flow
    sink(getattr(renamed, "read")())  # flow


def case_changing_another_module():
    options["user"] = source()
    outputs.show_options()
    renamed.patched = renamed.read
    sink(renamed.through_patch())  # flow
