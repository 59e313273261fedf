"""Marked values for the programs under test, which import this as `marks`.

Running a program with these says what really arrives at each sink. The analysis never sees this
file: to it, `marks.source` and `marks.sink` are outside code.
"""

import gc
import sys
import types
from collections import defaultdict

MARK = "7391"
arrivals = defaultdict(set)
"""For each (file, line) of a sink that ran, the marks that it was given."""


def source(label=""):
    return f"{MARK}{label}{MARK[::-1]}"


def sink(*values):
    frame = sys._getframe(1)
    found = arrivals[frame.f_code.co_filename, frame.f_lineno]
    for text in _texts(values):
        found.update(part.partition(MARK[::-1])[0] for part in text.split(MARK)[1:])


def framework(cls, *methods):
    """Call methods on one instance, as code outside the tree would."""
    instance = cls()
    for name in methods:
        getattr(instance, name)()


def _texts(value):
    """Every string that the value is or holds, at any depth."""
    pending, seen = [value], {}
    while pending:
        value = pending.pop()
        if id(value) in seen or isinstance(value, type | types.ModuleType | types.TracebackType):
            continue
        seen[id(value)] = value
        if isinstance(value, str | bytes | bytearray | int | float):
            yield str(value)
        elif isinstance(value, types.FunctionType):
            pending += [value.__closure__, value.__defaults__]
        elif isinstance(value, dict):
            pending += [*value, *value.values(), getattr(value, "__dict__", None)]
        else:
            pending += gc.get_referents(value)
