"""Runs a marked program, and analyses it, so that the two can be compared."""

import asyncio
import importlib
import inspect
import sys
import warnings
from pathlib import Path

import cfl_analysis as cfl
from tests import marks


def run(folder, module):
    """Import the module and call its `case_` functions. Returns the marks seen at each sink."""
    marks.arrivals.clear()
    before = set(sys.modules)
    sys.modules["marks"] = marks
    sys.path.insert(0, str(folder))
    writes, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    importlib.invalidate_caches()
    try:
        for name, case in list(vars(importlib.import_module(module)).items()):
            if name.startswith("case_") and inspect.iscoroutine(result := case()):
                asyncio.run(result)
    finally:
        sys.dont_write_bytecode = writes
        sys.path.remove(str(folder))
        for name in set(sys.modules) - before:
            if str(folder) in str(getattr(sys.modules[name], "__file__", "")):
                del sys.modules[name]
    return {(Path(file).name, line): set(found) for (file, line), found in marks.arrivals.items()}


def analyse(path, **options):
    program = cfl.analyze(path, jobs=1)
    assert not program.skipped, program.skipped
    with warnings.catch_warnings():
        warnings.simplefilter("error", cfl.CflWarning)
        return program.flows("call:marks.source", "arg:marks.sink", **options)


def where(place):
    return Path(place.path).name, place.line
