"""Syntax of Python 3.13 and 3.14."""
from marks import sink, source


def keep[T = str](value: T) -> T:
    return value


def case_templates():
    x = keep(source())
    sink(t"a {x!r:>9}")  # flow
    sink(t"a {len(x)}")  # no flow
    try:
        raise KeyError(x)
    except ValueError, KeyError:
        sink(x)  # flow
