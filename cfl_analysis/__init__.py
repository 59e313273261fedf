"""Whether a value can really get from here to there, and by which path.

The names in ``__all__`` are the public API. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from cfl_analysis.errors import CflError, CflWarning

if TYPE_CHECKING:
    pass

__all__ = ["CflError", "CflWarning"]

# Imported on first use: scipy and libcst each cost a noticeable part of a second.
_HOMES: dict[str, str] = {}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
