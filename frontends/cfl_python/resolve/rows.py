"""The instances of a tree's own classes that Django's or SQLAlchemy's queries give."""

from functools import partial
from typing import Final

from cfl_python.resolve import attributes, instructions
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site
from cfl_python.resolve.values import (
    Class,
    Const,
    Func,
    Instance,
    Obj,
    Origin,
    Outside,
    Type,
    Variable,
)
from cfl_python.resolve.world import World

_ONE: Final = "one"
_PAIR: Final = "pair"
_GIVING: Final = (_ONE, _PAIR, "some")
_OWN_QUERY: Final = "get_queryset"
_SOURCES: Final = ("queryset", "model")
_BY_NAME: Final = "django.apps.apps.get_model"
_OF_USERS: Final = "django.contrib.auth.get_user_model"
_USERS: Final = (".AbstractUser", ".AbstractBaseUser")


def is_manager(w: World, attribute: str) -> bool:
    return w.models.queries.group_of(attribute) == "manager"


def note_manager(model: Class, name: str, member: Value) -> None:
    """A view, a form or a filter declares a `queryset` too, and is no model for that."""
    if type(member) is not Instance or model in member.cls.manages or name.endswith("queryset"):
        return
    if any(base.endswith((".Manager", ".QuerySet")) for base in member.cls.outside):
        member.cls.manages.append(model)


def managed_by(w: World, manager: Class, method: str) -> Class | None:
    """The class of the rows that an inherited method gives, if it serves only that one."""
    if len(manager.manages) != 1 or len(manager.manages[0].subclasses) > 1:
        return None
    return manager.manages[0] if w.models.queries.group_of(method) in _GIVING else None


def of_view(w: World, view: Class, method: str, result: Cell) -> bool:
    """A generic view of Django's queries the `queryset` or the `model` that it declares."""
    if not method.endswith((".get_object", ".get_queryset")):
        return False
    declared = [
        cls.variables[name] for cls in view.mro for name in _SOURCES if name in cls.variables
    ]
    if not declared:
        return False
    w.watch(declared[0].cell, lambda given: w.add(result, w.outside(method, rows=_class_of(given))))
    w.open_results.append(result)
    return True


def _class_of(given: Value) -> Class | None:
    return given.cls if type(given) is Type else given.rows if type(given) is Outside else None


def given_by(w: World, query: Outside, method: str) -> Class | None:
    """The class of the query's rows, if this method still gives them."""
    gives_rows = query.rows is not None and w.models.queries.group_of(method) in _GIVING
    return query.rows if gives_rows else None


def narrows(w: World, base: str, method: str) -> bool:
    """Whether it gives another query of its receiver's class, with the methods that that adds."""
    return base.endswith(".QuerySet") and w.models.queries.group_of(method) == "some"


def own_query(w: World, manager: Class, base: str, method: str) -> Variable | None:
    """The `get_queryset` of a manager, if the inherited method gives what that makes."""
    if not base.endswith(".Manager") or method == _OWN_QUERY:
        return None
    owner = attributes.definer(manager.mro, _OWN_QUERY)
    is_query = w.models.queries.group_of(method) == "some"
    return owner.variables[_OWN_QUERY] if owner is not None and is_query else None


def call(w: World, site: Site, callee: Outside, receiver: Value | None) -> bool:
    """Give the call its result, if it is a query's."""
    owner, _, method = callee.name.rpartition(".")
    if receiver is not None and narrows(w, owner, method):
        w.add(site.result, receiver)
        return True
    if type(receiver) is Instance and (maker := own_query(w, receiver.cls, owner, method)):
        w.watch(maker.cell, partial(_made_by, w, site.result))
    if method == "from_queryset" and site.args:
        # The manager that it makes has the methods of the query set.
        w.watch(site.args[0], partial(w.add, site.result))
        return True
    if callee.name == _BY_NAME and site.args:
        at = (
            site.keys.index("model_name")
            if "model_name" in site.keys
            else min(site.keys.count(""), 2) - 1
        )
        w.watch(site.args[at], lambda name: w.guesses.append(partial(_named, w, site, name)))
        return True
    if callee.name == _OF_USERS:
        w.guesses.append(partial(_of_users, w, site))
        return True
    if callee.rows is not None:
        amount = w.models.queries.group_of(method)
        if amount == _PAIR:
            w.add(site.result, _pair_of(w, callee.rows))
        else:
            _give(w, site.result, callee, callee.rows, amount == _ONE)
        return True
    amount = w.models.finders.group_of(callee.name) if site.args else ""
    if amount:
        w.watch(site.args[0], partial(_of_a_class, w, site.result, callee, amount == _ONE))
    return bool(amount)


def _named(w: World, site: Site, name: Value) -> None:
    """`apps.get_model("shop", "Order")` or `("shop.order")`, once all the classes are known."""
    label, _, wanted = str(name.key if type(name) is Const else "").lower().rpartition(".")
    labels = {label, *(each.key for arg in site.args for each in arg.values if type(each) is Const)}
    if _named not in w.memo:
        w.memo[_named] = {}
        for cls in w.classes:
            if any(base.startswith("django.") for base in cls.outside):
                w.memo[_named].setdefault(cls.name.lower().rpartition(".")[2], []).append(cls)
    named: list[Class] = w.memo[_named].get(wanted, [])
    _give_classes(w, site, _BY_NAME, [cls for cls in named if labels & {*cls.name.split(".")[:-1]}])


def _of_users(w: World, site: Site) -> None:
    if _of_users not in w.memo:
        users = [cls for cls in w.classes if any(base.endswith(_USERS) for base in cls.outside)]
        w.memo[_of_users] = [cls for cls in users if len(cls.subclasses) == 1]
    _give_classes(w, site, _OF_USERS, w.memo[_of_users])


def _give_classes(w: World, site: Site, callee: str, classes: list[Class]) -> None:
    for cls in classes:
        w.add(site.result, cls.exact)
    if not classes:
        w.add(site.result, w.outside(callee, Origin.MADE, 1))


def _pair_of(w: World, cls: Class) -> Obj:
    pair: Obj | None = w.memo.get((_pair_of, cls))
    if pair is None:
        pair = w.memo[_pair_of, cls] = w.new_obj("builtins.tuple")
        pair.initial = [(0, cls.instance.cell), (1, w.opaque("builtins.bool").cell)]
    return pair


def _made_by(w: World, result: Cell, func: Value) -> None:
    if type(func) is Func:
        w.flow(instructions.unit_of(w, func).result, result)


def _of_a_class(w: World, result: Cell, callee: Outside, is_one: bool, given: Value) -> None:
    _give(w, result, callee, _class_of(given), is_one)


def _give(w: World, result: Cell, callee: Outside, cls: Class | None, is_one: bool) -> None:
    if is_one and cls is not None:
        w.add(result, cls.instance)
    else:
        w.add(result, w.outside(callee.name, Origin.MADE, callee.calls + 1, cls))
