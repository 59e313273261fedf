"""The functions that outside code will call: those it decorates, is passed, or that override it."""

import re
from collections.abc import Callable, Iterator
from typing import Final

from cfl_analysis.program import Parameter
from cfl_python.declared import Declared, Types
from cfl_python.ir import BodyKind, CallKind, Op, TypeExpr
from cfl_python.link.dependencies import PROVIDED, provided_by_name
from cfl_python.link.frames import LinkedCall, Linker
from cfl_python.name_index import NameIndex
from cfl_python.names import Names
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Value, Values
from cfl_python.resolve.entries import REGISTERING, ROUTES, receiver_of
from cfl_python.resolve.holders import is_given_the_object
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Bound, Class, Func, Instance, Type
from cfl_python.route_table import Routes, converters
from cfl_python.vetting import patterns, routes
from cfl_python.vetting.options import plain_option
from cfl_python.vetting.reading import call_given, callee_of, constant_key, constant_text
from cfl_python.wrappers import supplied_by_partial, supplied_by_wrapper

_DEEPEST_WRAPPING = 8
_ROUTING = REGISTERING | ROUTES
_VIEWING: Final = ("view_config", "view_defaults", "add_view")
_OF_MIDDLEWARE: Final = (".__call__", ".__acall__", ".process_view", ".process_exception")
_VERBS: Final = ("GET", "POST", "PUT", "PATCH", "DELETE", "__call__")
_PLAIN_FILTER: Final = re.compile(
    r"(Number|Boolean|UUID|Duration|\w*(Choice|Date|Time|Range))Filter"
)
_NAMING: Final = frozenset({Op.CALL, Op.GLOBAL, Op.ATTR, Op.NAMED_ATTR, Op.IMPORT_NAME})


class Handlers:
    def __init__(self, linker: Linker, names: Names, declared: Declared) -> None:
        self._linker, self._names, self._declared = linker, names, declared
        self._by_name: dict[str, dict[Func, None]] = {}
        self.routes = Routes()
        self._supplied: set[tuple[Func, int]] = set()
        """The parameters that a decorator of the tree's fills with something of its own."""
        self._provided = provided_by_name(linker)
        self._described: dict[Func, list[Parameter]] = {}
        self._funcs: dict[str, list[Func]] = {}
        for func in linker.w.funcs:
            self._funcs.setdefault(func.name, []).append(func)
            if cls := func.home.cls:
                method = func.name.rpartition(".")[2]
                for base in (*(each.name for each in cls.mro[1:]), *cls.mixed_with()):
                    self._by_name.setdefault(f"{base}.{method}", {})[func] = None
        for func in linker.w.funcs:
            if kind := self._kind_by_parameters(func):
                self._by_name.setdefault(kind, {})[func] = None
        for cls in linker.w.classes:
            self._register_aliases(cls)
        for call in linker.calls:
            if call.instr >= 0 and call.unit.body.kind is not BodyKind.MODEL:
                self._register(call)
        for unit in linker.w.units:
            self._register_pairs(unit)
        known, self._groups = list(self._by_name), list(self._by_name.values())
        self._index = NameIndex(lambda number: [known[number]], [""] * len(known))

    def parameters(self, wanted: Callable[[str], bool]) -> Iterator[Parameter]:
        funcs = [func for number in self._index.find(wanted) for func in self._groups[number]]
        for func in dict.fromkeys(funcs):
            if func not in self._described:
                self._described[func] = list(self._describe(func))
            yield from self._described[func]

    def _kind_by_parameters(self, func: Func) -> str:
        """Django's middleware is made by a class or a function that takes `get_response`."""
        if [param.name for param in func.body.params[-1:]] == ["start_response"]:
            return "<wsgi>"
        makers = [func.home.func] if func.home.func else []
        if func.home.cls and func.name.endswith(_OF_MIDDLEWARE):
            owner = definer(func.home.cls.mro, "__init__")
            makers = self._funcs.get(f"{owner.name}.__init__", []) if owner else []
        names = [param.name for each in makers for param in each.body.params]
        return "<middleware>" if "get_response" in names else ""

    def _register_aliases(self, cls: Class) -> None:
        """As in `post = put = _save`."""
        for name, variable in cls.variables.items() if cls.outside else ():
            for func in variable.cell.values:
                if type(func) is Func and func.home.cls and not func.name.endswith(f".{name}"):
                    for base in cls.outside:
                        self._by_name.setdefault(f"{base}.{name}", {})[func] = None

    def _register(self, call: LinkedCall) -> None:
        unit = call.unit
        instr = unit.body.code[call.instr]
        if len(instr.args) == 1:
            return
        handed = [each for arg in instr.args[1:] for each in self._handed(unit, arg)]
        self._register_dependency(call)
        self._register_resource(call)
        self._register_view_class(call)
        self._register_exposed_class(call)
        if unit.decorating:
            self._supplied.update(supplied_by_wrapper(call))
        self.routes.note_prefixes(unit, instr)
        if not handed:
            return
        names = self._names.of_call(call.site, unit, call.instr)
        code = unit.body.code
        is_decorating = instr.number == CallKind.DECORATOR or code[instr.args[0]].op is Op.CALL
        if is_decorating:
            made = [n.removesuffix(".__call__") for n in names if n.endswith(".__call__")]
            names = names + made + self._declared.callee_names(unit, instr.args[0])
        route = instr.args[0] if is_decorating else call.instr
        found = [each for arg in code[route].args[1:] for each in converters(unit, arg)]
        if is_decorating and (option := plain_option(unit, route)):
            found.append((option, routes.PLAIN))
        for each in handed:
            self.routes.note(each, found)
            if callee_of(code, code[route]) in _ROUTING:
                self.routes.note_registered(each, unit, code[route], names)
                if isinstance(each, Func):
                    self._supplied.update(supplied_by_partial(code, instr, each))
            if isinstance(each, Func):
                for name in names:
                    self._by_name.setdefault(name, {})[each] = None
                if any(name.startswith("klein.") for name in names):
                    self._supplied.update((each, at) for at in _before_the_request(each))

    def _register_dependency(self, call: LinkedCall) -> None:
        """FastAPI fills the parameters of whatever it calls: a class, an instance or a closure."""
        code = call.unit.body.code
        if call.site.args and code[code[call.instr].args[0]].name in (
            "Depends",
            "Security",
            "Provide",
        ):
            for value in call.site.args[0].values:
                funcs = [value] if type(value) is Func and value.home.func else []
                if isinstance(value, Type | Instance):
                    method = "__init__" if type(value) is Type else "__call__"
                    if owner := definer(value.cls.mro, method):
                        funcs = self._funcs.get(f"{owner.name}.{method}", [])
                for name in self._names.of_call(call.site, call.unit, call.instr) if funcs else ():
                    self._by_name.setdefault(name, {}).update(dict.fromkeys(funcs))

    def _register_resource(self, call: LinkedCall) -> None:
        """A class that is given with its routes, or that a route decorates."""
        unit, code = call.unit, call.unit.body.code
        given = [v.cls for cell in call.site.args[:2] for v in cell.values if type(v) is Type]
        if classes := [cls for cls in given if cls.outside]:
            instr = code[call.instr]
            route = code[instr.args[0]] if instr.number == CallKind.DECORATOR else instr
            found = [each for arg in route.args[1:] for each in converters(unit, arg)]
            for cls in classes:
                self.routes.note(cls, found)

    def _register_view_class(self, call: LinkedCall) -> None:
        """Pyramid gives the request to the constructor of a view, or of a view's class."""
        code = call.unit.body.code
        at = code[call.instr].args[0]
        at = at if code[call.instr].number == CallKind.DECORATOR else call.instr
        if callee_of(code, code[at]) not in _VIEWING:
            return
        names = self._declared.callee_names(call.unit, at)
        for value in call.site.args[0].values:
            cls = value.home.cls if type(value) is Func else None
            cls = value.cls if type(value) is Type else cls
            for each in cls.subclasses if cls else ():
                owner = definer(each.mro, "__init__")
                funcs = self._funcs.get(f"{owner.name}.__init__", []) if owner else []
                for name in names:
                    self._by_name.setdefault(name, {}).update(dict.fromkeys(funcs))

    def _register_exposed_class(self, call: LinkedCall) -> None:
        """CherryPy calls the method of such a class that is named as the request's is."""
        code = call.unit.body.code
        if callee_of(code, code[call.instr]) != "expose":
            return
        classes = [each.cls for each in call.site.args[0].values if type(each) is Type]
        methods = [
            f"{each.name}.{verb}" for cls in classes for each in cls.family for verb in _VERBS
        ]
        for name in self._names.of_call(call.site, call.unit, call.instr) if methods else ():
            funcs = [func for method in methods for func in self._funcs.get(method, ())]
            self._by_name.setdefault(name, {}).update(dict.fromkeys(funcs))

    def _register_pairs(self, unit: Unit) -> None:
        """Routes that are written as a tuple of a pattern and a class, as Tornado's are."""
        for instr in unit.body.code:
            if instr.op is Op.BUILD and len(instr.args) > 1 and instr.name == "builtins.tuple":
                classes = [v.cls for v in unit.cells[instr.args[1]].values if type(v) is Type]
                found = converters(unit, instr.args[0]) if classes else []
                for cls in classes:
                    self.routes.note(cls, found)

    def _handed(self, unit: Unit, index: int, depth: int = 0) -> list[Func | Class]:
        """The functions that a value stands for, as written and not as their decorators wrap them.

        A call of a class's method, such as `View.as_view()`, stands for the class.
        """
        code = unit.body.code
        while code[index].op in (Op.ARG, Op.COPY):
            index = code[index].args[0]
        instr = code[index]
        if instr.op is Op.CONST or instr.op is Op.BUILD:
            return []
        if instr.op not in _NAMING and not _starts_with_function(unit.cells[index].values):
            return []
        if instr.op is Op.CALL and depth < _DEEPEST_WRAPPING:
            callee = code[instr.args[0]]
            owners = unit.cells[callee.args[0]].values if callee.op is Op.ATTR else ()
            inner = [each for a in instr.args[1:2] for each in self._handed(unit, a, depth + 1)]
            inner += [value.cls for value in owners if type(value) is Type]
            made = unit.cells[index].values
            return inner or ([*self._called(made[0])] if len(made) == 1 else [])
        variables = unit.variables.get(index, []) if instr.op is Op.GLOBAL else []
        for reading in unit.reads.get(index, ()):
            # The value of a property is not its function.
            found = [each for each in reading.lookups if "get" not in reading.sites]
            variables = [variable for each in found for variable in each.variables]
        origins = self._names.origins(variables) if variables else ()
        named: list[Func | Class] = [f for v in origins for f in self._funcs.get(v.name, ())]
        values = [v.func if type(v) is Bound else v for v in unit.cells[index].values]
        funcs: list[Func | Class] = [value for value in values if type(value) is Func]
        # A function among values of other kinds got there by imprecision, not to be called.
        return named or (funcs if len(funcs) == len(values) else [])

    def _called(self, value: Value) -> list[Func]:
        """What runs when a closure or an object is called."""
        if type(value) is Instance and (owner := definer(value.cls.mro, "__call__")):
            return self._funcs.get(f"{owner.name}.__call__", [])
        return [value] if type(value) is Func else []

    def _describe(self, func: Func) -> Iterator[Parameter]:
        body, home = func.body, func.home
        starts = [instr.span >> 32 for instr in body.code[: len(body.params)]]
        calls = self._calls_in_signature(func)
        first = int(receiver_of(func) is not None)
        is_only = len(body.params) == first + 1
        for index, param in list(enumerate(body.params))[first:]:
            position = index - first - (body.params[first].name == "request")
            if not index and is_given_the_object(func):
                continue
            if (func, index) in self._supplied or self.routes.never_fills(func, param, position):
                continue
            end = starts[index + 1] if index + 1 < len(starts) else None
            own = [at for start, at in calls if starts[index] < start and (not end or start < end)]
            markers = [name for at in own for name in self._declared.callee_names(home, at)]
            if param.default >= 0:
                markers += self._declared.makers(home, home.body.code[func.at].args[param.default])
            if self._is_filled_from_request(param.annotation, home, own):
                markers = []
            markers += [PROVIDED] * (param.name in self._provided)
            types: Types = []
            kinds = self.routes.kinds_of(func, index, position)
            has_pattern = any(_has_plain_pattern(home, at) for at in own)
            if has_pattern or _filters_plainly(func, param.name):
                types = [(routes.PLAIN,)]
            elif kinds:
                types = [(kind,) for kind in sorted(kinds)]
            elif param.annotation is not None:
                self._declared.read(param.annotation, home.module, types, markers)
            for unit in func.units.values():
                if ports := self._linker.ports.get(unit):
                    node = ports.params[index]
                    yield Parameter(
                        node, param.name, index - first, tuple(types), tuple(markers), is_only
                    )

    def _is_filled_from_request(self, kind: TypeExpr | None, home: Unit, calls: list[int]) -> bool:
        """`Depends()` builds the annotated class. A record's fields are the request's."""
        code = home.body.code
        if kind is None or not any(
            code[code[at].args[0]].name == "Depends" and not code[code[at].args[-1]].span
            for at in calls
        ):
            return False
        kind = kind.args[0] if kind.name.endswith("Annotated") and kind.args else kind
        names = self._names.spellings(f"{home.module.name}.{kind.name}")
        return any(name.endswith("RequestForm") for name in names) or any(
            each.record
            for name in names
            if name in self._declared.classes
            for each in self._declared.classes[name].mro
        )

    def _calls_in_signature(self, func: Func) -> list[tuple[int, int]]:
        """Where each call in the defaults and annotations starts, and its index."""
        home, found = func.home, []
        for index, instr in enumerate(home.body.code):
            if instr.op is Op.FUNCTION and instr.span == func.body.span:
                break
            if instr.op is Op.CALL and instr.span > func.body.span:
                found.append((instr.span >> 32, index))
        return found


def _before_the_request(func: Func) -> range:
    """Klein passes the object that has the application first, even to a plain function."""
    names = [param.name for param in func.body.params]
    return range(names.index("request") if "request" in names else 0)


def _starts_with_function(values: Values) -> bool:
    return len(values) > 0 and (type(values[0]) is Func or type(values[0]) is Bound)


def _has_plain_pattern(unit: Unit, call: int) -> bool:
    """Whether it is such as `Query(pattern="^[a-z]+$")`."""
    code = unit.body.code
    given = [arg for arg in code[call].args[1:] if code[arg].name in ("pattern", "regex")]
    pattern = constant_text(unit, given[0]) if given else ""
    return patterns.admits_only_plain(pattern)


def _filters_plainly(func: Func, param: str) -> bool:
    """Whether the filters that name it as their `method` all give it a number or the like."""
    if param != "value" or func.home.cls is None:
        return False
    code, name = func.home.body.code, func.name.rpartition(".")[2]
    filters = [
        callee_of(code, code[call_given(code, at)])
        for at, each in enumerate(code)
        if each.op is Op.ARG and each.name == "method" and constant_key(code, at) == name
    ]
    return bool(filters) and all(map(_PLAIN_FILTER.fullmatch, filters))
