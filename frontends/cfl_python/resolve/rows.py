"""The instances of a tree's own classes that Django's or SQLAlchemy's queries give."""

from functools import partial
from typing import Final

from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site
from cfl_python.resolve.values import Class, Origin, Outside, Type
from cfl_python.resolve.world import World

MANAGERS: Final = ("objects", "query", "_default_manager")
_ONE: Final = frozenset(
    {"get", "first", "last", "create", "latest", "earliest", "aget", "afirst", "acreate"}
    | {"one", "one_or_none", "get_or_404", "first_or_404", "one_or_404"}
)
_SOME: Final = frozenset(
    {"all", "filter", "exclude", "order_by", "select_related", "prefetch_related", "annotate"}
    | {"distinct", "using", "only", "defer", "select_for_update", "iterator", "reverse"}
    | {"filter_by", "join", "options", "limit", "offset"}
)
_ONE_OF_A_CLASS: Final = (
    "get_object_or_404",
    "Session.get",
    "session.get",
    "SQLAlchemy.get_or_404",
)
_SOME_OF_A_CLASS: Final = ("get_list_or_404", "Session.query", "session.query")


def given_by(query: Outside, method: str) -> Class | None:
    """The class of the query's rows, if this method still gives them."""
    return query.rows if method in _ONE or method in _SOME else None


def call(w: World, site: Site, callee: Outside) -> bool:
    """Give the call its result, if it is a query's."""
    if callee.rows is not None:
        _give(w, site.result, callee, callee.rows, callee.name.rpartition(".")[2] in _ONE)
        return True
    is_one = callee.name.endswith(_ONE_OF_A_CLASS)
    if not site.args or not (is_one or callee.name.endswith(_SOME_OF_A_CLASS)):
        return False
    if not callee.name.startswith(("django.", "sqlalchemy.", "sqlmodel.", "flask_sqlalchemy.")):
        return False
    w.watch(site.args[0], partial(_of_a_class, w, site.result, callee, is_one))
    return True


def _of_a_class(w: World, result: Cell, callee: Outside, is_one: bool, given: Value) -> None:
    cls = given.cls if type(given) is Type else given.rows if type(given) is Outside else None
    _give(w, result, callee, cls, is_one)


def _give(w: World, result: Cell, callee: Outside, cls: Class | None, is_one: bool) -> None:
    if is_one and cls is not None:
        w.add(result, cls.instance)
    else:
        w.add(result, w.outside(callee.name, Origin.MADE, callee.calls + 1, cls))
