"""Whether a value can really get from here to there, and by which path.

The names in ``__all__`` are the public API. Every submodule is private, except
``cfl_analysis.program``, which holds the protocol that a frontend implements, and the modules of
``cfl_analysis.linters`` that a linter is told to load.
"""

# Nothing is imported here, not even `typing`: the command cannot yet handle Ctrl-C.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from cfl_analysis.api import Program, analyze
    from cfl_analysis.errors import CflError, CflWarning
    from cfl_analysis.program import Place, Skipped
    from cfl_analysis.queries.flows import Flow
    from cfl_analysis.queries.steps import Step
    from cfl_analysis.rules.checking import check
    from cfl_analysis.rules.findings import Finding
    from cfl_analysis.solver import Solution, solve

__all__ = [
    "CflError",
    "CflWarning",
    "Finding",
    "Flow",
    "Place",
    "Program",
    "Skipped",
    "Solution",
    "Step",
    "analyze",
    "check",
    "solve",
]

# Imported on first use: scipy and libcst each cost a noticeable part of a second.
_HOMES = {
    "CflError": "cfl_analysis.errors",
    "CflWarning": "cfl_analysis.errors",
    "Finding": "cfl_analysis.rules.findings",
    "Flow": "cfl_analysis.queries.flows",
    "Place": "cfl_analysis.program",
    "Program": "cfl_analysis.api",
    "Skipped": "cfl_analysis.program",
    "Solution": "cfl_analysis.solver",
    "Step": "cfl_analysis.queries.steps",
    "analyze": "cfl_analysis.api",
    "check": "cfl_analysis.rules.checking",
    "solve": "cfl_analysis.solver",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
