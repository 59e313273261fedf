"""Imports in every form, and module variables across them."""
import importlib

import shop
import shop.state as state
from marks import sink, source
from shop import keep as renamed, settings
from shop.state import BASKET
from shop.tools import *


def case_imports():
    sink(shop.keep(source()))  # flow
    sink(renamed(source()))  # flow
    sink(drop(source()))  # no flow
    sink(importlib.import_module("shop.tools").keep(source()))  # flow
    sink(settings.SECRET)  # flow
    sink(settings.NAME)  # no flow
    from shop.settings import SECRET

    sink(SECRET)  # flow


def case_state():
    state.user = source()
    state.show_user()
    BASKET.append(source())
    state.show_basket()
    state.note(source())
    sink(state.NOTES["last"])  # flow
    sink(state.NOTES["first"])  # no flow
