"""What the routes of a tree convert the parameters of their handlers to."""

import re
from typing import Final

from cfl_python.ir import Constant, Instr, Op, Param, ParamKind, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Class, Const, Func
from cfl_python.strings import constant_whole
from cfl_python.vetting import routes
from cfl_python.vetting.reading import callee_of

_TRANSLATING: Final = ("_", "gettext", "gettext_lazy", "ugettext_lazy")
_ONLY_FROM_ROUTES: Final = ("django.", "flask.", "quart.")
_PARSING: Final = re.compile("args|valid|input|pars|param")
"""Such a decorator may fill a parameter from the request."""
_Found = list[tuple[str | int, str]]
"""Parameters, by name or by position, each with its converter."""


class Routes:
    def __init__(self) -> None:
        self._own: dict[Func | Class, dict[str | int, set[str]]] = {}
        self._prefixed: dict[str, set[str]] = {}
        """Those that a route may inherit, from a blueprint or a route that includes it."""
        self._is_whole: dict[Func | Class, bool] = {}
        """Whether a handler's routes are written out, and are all that fills its parameters."""
        self.kinds: dict[str, set[str]] = {}
        """By the name of a parameter, the converters that any route gives it."""

    def note(self, handler: Func | Class, found: _Found) -> None:
        for key, kind in found:
            if isinstance(key, str):
                self.kinds.setdefault(key, set()).add(kind)
            if kind != routes.UNCONVERTED:
                self._own.setdefault(handler, {}).setdefault(key, set()).add(kind)

    def note_registered(
        self, handler: Func | Class, unit: Unit, route: Instr, names: list[str]
    ) -> None:
        """`names` are those of the function that takes the route."""
        self._own.setdefault(handler, {})
        given = [unwrap(unit.body.code, arg) for arg in route.args[1:]]
        is_written = bool(given) and given[0].op is Op.CONST and given[0].number == Constant.STR
        has_more = any(each.name == "builtins.dict" for each in given)
        is_whole = (
            is_written and not has_more and any(n.startswith(_ONLY_FROM_ROUTES) for n in names)
        )
        self._is_whole[handler] = is_whole and self._is_whole.get(handler, True)

    def never_fills(self, func: Func, param: Param, position: int) -> bool:
        """Whether the parameter has a default, and none of the function's routes names it."""
        if param.default < 0 or not self._is_whole.get(func) or param.name in self.kinds:
            return False
        return position not in self._own[func] and not any(
            map(_PARSING.search, func.decorator_names())
        )

    def note_prefixes(self, unit: Unit, call: Instr) -> None:
        code = unit.body.code
        for at in range(1, len(call.args)):
            before, arg = call.args[at - 1], call.args[at]
            is_included = callee_of(code, unwrap(code, arg)) == "include"
            if is_included or code[arg].name == "url_prefix":
                for key, kind in converters(unit, before if is_included else arg):
                    if isinstance(key, str):
                        self._prefixed.setdefault(key, set()).add(kind)
                        self.kinds.setdefault(key, set()).add(kind)

    def kinds_of(self, func: Func, index: int, position: int) -> set[str]:
        """The converters of a parameter. A method may be routed through any subclass."""
        owners: list[Func | Class] = [func, *(func.home.cls.subclasses if func.home.cls else [])]
        param, code = func.body.params[index], func.body.code
        tables = [self._own[each] for each in owners if each in self._own]
        if param.kind in (ParamKind.STAR, ParamKind.DOUBLE_STAR):
            # If it is looked into, a decorator may well have added to it.
            if any(index in i.args and i.name not in ("*", "**") for i in code):
                return set()
            own = {kind for table in tables for kinds in table.values() for kind in kinds}
            return own.union(*self._prefixed.values()) if own else own
        keys: list[str | int] = [param.name, position]
        own = {kind for table in tables for key in keys for kind in table.get(key, ())}
        return own or (self._prefixed.get(param.name, own) if tables else own)


def converters(unit: Unit, value: int) -> _Found:
    instr = unit.body.code[value]
    while instr.op in (Op.ARG, Op.COPY):
        instr = unit.body.code[instr.args[0]]
    if instr.op is Op.CONST and instr.number == Constant.STR:
        return routes.converters(instr.name)
    if callee_of(unit.body.code, instr) in _TRANSLATING and len(instr.args) == 2:
        return converters(unit, instr.args[1])
    if instr.op is Op.BUILD and instr.name == "builtins.dict":
        # Constants that the route gives its view. In another route they may be parameters.
        items = [unwrap(unit.body.code, arg) for arg in instr.args]
        pairs = zip(items[::2], items[1::2], strict=True)
        return [(k.name, routes.PLAIN) for k, v in pairs if k.op is Op.CONST and v.op is Op.CONST]
    if whole := constant_whole(unit, value):
        return routes.converters(whole)
    listed = unit.cells[value].values
    if len(listed) == 1 and type(listed[0]) is Const:
        return routes.converters(str(listed[0].key))
    # Of a route that is built from pieces, only those that name a parameter can be understood.
    is_text = instr.op in (Op.CONST, Op.DERIVE, Op.OPERATOR)
    text = _text(unit, instr.span >> 32, instr.span & 0xFFFFFFFF) if is_text else ""
    return [each for each in routes.converters(text) if isinstance(each[0], str)]


def _text(unit: Unit, start: int, end: int) -> str:
    return unit.module.source.text[start:end] if unit.module.source else ""
