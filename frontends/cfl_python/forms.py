"""The entries of a form's validated data that are declared so that they can hold no syntax.

A form is one of Django's or of WTForms, a serializer of Django REST framework, a marshmallow schema
or a parser of Flask-RESTful or argparse.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cfl_python.declared import Declared
from cfl_python.ir import Instr, Op, unwrap
from cfl_python.link.frames import Linker
from cfl_python.link.registered import loading_step, validated_fields
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Class, Instance, Super, Type
from cfl_python.vetting import options, patterns
from cfl_python.vetting.reading import (
    callee_of,
    compiled_pattern,
    constant_key,
    constant_text,
    defining,
    key_taken,
    origin,
    receiver_of,
    taken_from,
)

_FORM = re.compile(
    r"(django\.(\w+\.)*forms|rest_framework\.serializers|marshmallow)\.[\w.]*(Form|Serializer|Schema)"
    r"|(wtforms|flask_wtf)\.[\w.]*Form"
)
_WITH_DATA = re.compile(r"rest_framework\.[\w.]*Serializer|(wtforms|flask_wtf)\.[\w.]*Form")
"""Their `data` has been converted. That of a Django form has not."""
_MODEL = re.compile(r"django\.db\.models\.(\w+\.)*Model")
_PLAIN_FIELD = re.compile(
    r"(django|rest_framework)\.[\w.]*\.(ForeignKey|(\w*(Integer|Auto|Boolean|Choice|IPAddress)|Float"
    r"|Decimal|Date|(Split)?DateTime|Time|Duration|UUID|Slug|FilePath|\w+Related|OneToOne|ManyToMany)Field)"
    r"|(marshmallow|webargs|apiflask)\.fields\."
    r"(Int(eger)?|Float|Decimal|Bool(ean)?|\w*Date(Time)?|Time|UUID|Enum)"
    r"|wtforms\.[\w.]*(Integer|Float|Decimal|Boolean|Date(Time)?|Time|Select(Multiple)?|Radio)Field"
)
_PLAIN_VALIDATORS = (
    "OneOf",
    "AnyOf",
    "UUID",
    "IPAddress",
    "validate_slug",
    "validate_ipv4_address",
)
_OF_FILES = ("FileField", "ImageField")
_BY_PATTERN = ("RegexField", "RegexValidator", "Regexp")
_VALIDATED = ("cleaned_data", "validated_data")
_MAKING = ("clean", "load", "parse_args")
_SIGNS = frozenset({*_VALIDATED, *_MAKING, "is_valid", "validate_on_submit", "validate"})
_PARSING = ("arguments", "use_args", "input")
"""The decorators of flask-smorest, webargs and APIFlask that give a view what a schema loads."""
Owners = tuple[Class, ...]
"""The forms that some data may be of. It is empty if they are not known."""


class Declaration(NamedTuple):
    is_plain: bool
    unit: Unit
    call: int
    """The one that makes the field."""


class Forms:
    def __init__(self, linker: Linker, declared: Declared) -> None:
        self._linker, self._declared = linker, declared
        self._own: dict[Class, dict[str, Declaration]] = {}
        self._of_forms: dict[str, list[Declaration]] = {}
        self._of_models: dict[str, list[Declaration]] = {}
        for cls in linker.w.classes:
            if (is_form := _is_a(_FORM, cls)) or _is_a(_MODEL, cls):
                self._own[cls] = dict(self._fields(cls))
                for name, each in self._own[cls].items():
                    (self._of_forms if is_form else self._of_models).setdefault(name, []).append(
                        each
                    )
        self._assigned: dict[str, list[Owners]] = {}
        self._units = [u for u in linker.units if u.body.code and self._scan(u)]

    def _fields(self, cls: Class) -> Iterator[tuple[str, Declaration]]:
        unit = cls.unit
        for instr in unit.body.code if unit else ():
            if unit and instr.op is Op.DEFINE:
                call = origin(unit.body.code, instr.args[0])
                if unit.body.code[call].op is Op.CALL:
                    is_plain = self._is_plain_field(unit, call)
                    yield instr.name, Declaration(is_plain, unit, call)

    def file_fields(self) -> set[str]:
        """The names that every model which has them declares as a file."""
        return {
            name
            for name, found in self._of_models.items()
            if all(callee_of(c := e.unit.body.code, c[e.call]) in _OF_FILES for e in found)
        }

    def fields_of(self, cls: Class) -> dict[str, Declaration]:
        """Those of a form or a model, with the ones that it inherits."""
        return {k: v for each in reversed(cls.mro) for k, v in self._own.get(each, {}).items()}

    def _is_plain_field(self, unit: Unit, call: int) -> bool:
        code = unit.body.code
        site = unit.sites.get(call, {}).get("")
        names = self._declared.callee_names(unit, call)
        for cls in site.classes if site else ():
            names = names + [base for base in cls.outside if "to_python" not in cls.variables]
        given = {code[arg].name: arg for arg in reversed(code[call].args[1:])}
        if any(_admits_only_plain(unit, each) for each in (call, *validators(unit, call))):
            return True
        if callee_of(code, code[call]) in ("ListField", "List"):
            item = origin(code, given.get("child", given.get("", call)))
            return item != call and code[item].op is Op.CALL and self._is_plain_field(unit, item)
        return "choices" in given or any(map(_PLAIN_FIELD.fullmatch, names))

    def _scan(self, unit: Unit) -> bool:
        """Notes what it declares to a parser or stores. Returns whether it may have such data."""
        code = unit.body.code
        names = {instr.name for instr in code}
        for index, instr in enumerate(code) if "add_argument" in names else ():
            if callee_of(code, instr) == "add_argument" and self._is_of_parser(unit, index):
                self._add_argument(unit, index)
        for home, schema in _schemas_of(unit):
            self._add_entries(home, schema)
        if _SIGNS.isdisjoint(names) and not _is_given_data(unit):
            return False
        for instr in code:
            if instr.op is Op.SET_ITEM and (owners := self.owners(unit, instr.args[0])) is not None:
                self._assigned.setdefault(constant_key(code, instr.args[1]), []).append(owners)
        return True

    def _is_of_parser(self, unit: Unit, call: int) -> bool:
        return any(
            name.startswith(("flask_rest", "argparse."))
            for name in self._declared.callee_names(unit, call)
        )

    def _add_argument(self, unit: Unit, index: int) -> None:
        each = Declaration(options.is_plain(unit, index), unit, index)
        self._of_forms.setdefault(options.name_of(unit, index), []).append(each)

    def _add_entries(self, unit: Unit, schema: int) -> None:
        code = unit.body.code
        entries = _entries(code, schema)
        for key, value in zip(entries[::2], entries[1::2], strict=True):
            call = origin(code, value)
            is_plain = code[call].op is Op.CALL and self._is_plain_field(unit, call)
            self._of_forms.setdefault(constant_key(code, key), []).append(
                Declaration(is_plain, unit, call)
            )

    def owners(self, unit: Unit, value: int) -> Owners | None:
        """None unless the value is the whole of a form's validated data."""
        code = unit.body.code
        value = origin(code, value)
        instr = code[value]
        if instr.op is Op.ATTR and instr.name in _VALIDATED:
            return _forms_among(unit, instr.args[0])
        if instr.op is Op.ATTR and instr.name == "data":
            found = _forms_among(unit, instr.args[0])
            return found if found and all(_is_a(_WITH_DATA, cls) for cls in found) else None
        if instr.op is Op.PARAM:
            is_whole = (_method(unit) == "validate" and _is_hook(unit)) or _follows_load(unit)
            is_given = value == 1 and is_whole
            if is_given or instr.name in _VALIDATED:
                return _enclosing(unit)
            return _parsed_by(unit).get(value)
        if instr.op is Op.ITERATE or key_taken(code, instr):
            return self._nested(unit, instr)
        name = callee_of(code, instr)
        if name == "parse_args":
            return () if self._is_of_parser(unit, value) else None
        return (_forms_among(unit, receiver_of(code, instr)) or None) if name in _MAKING else None

    def _nested(self, unit: Unit, taking: Instr) -> Owners | None:
        """For an entry that a form declares as another form, or for an item of several such."""
        code = unit.body.code
        outer = self.owners(unit, taken_from(code, taking))
        if not outer or taking.op is Op.ITERATE:
            return outer or None
        found = [_forms_made(each) for each in self.declarations(outer, key_taken(code, taking))]
        return tuple(cls for each in found for cls in each) if found and all(found) else None

    def declarations(self, owners: Owners, key: str) -> list[Declaration]:
        """If the form is not known, all of that key. None at all if it may hold something else."""
        found = []
        for cls in owners:
            models = [
                model
                for meta in classes_named(cls, "Meta")
                for model in classes_named(meta, "model")
            ]
            classes = (each for owner in (cls, *models[:1]) for each in owner.mro)
            own = [self._own[each][key] for each in classes if key in self._own.get(each, ())]
            # The model may be one that a setting names.
            if not (some := own[:1] or ([] if models else self._of_models.get(key, []))):
                return []
            found += some
        if not owners:
            found = self._of_forms.get(key, []) + self._of_models.get(key, [])
        is_assigned = any(
            not (owners and others) or not set(owners).isdisjoint(others)
            for others in self._assigned.get(key, ())
        )
        return [] if is_assigned else found

    def _is_plain(self, owners: Owners, key: str) -> bool:
        found = self.declarations(owners, key)
        return bool(found) and all(each.is_plain for each in found)

    def plain_places(self) -> Iterator[tuple[int, int]]:
        """The identity of a unit and a span, for each read of such an entry."""
        for unit in self._units:
            code = unit.body.code
            for instr in code:
                if key := key_taken(code, instr):
                    owners = self.owners(unit, taken_from(code, instr))
                    if owners is not None and self._is_plain(owners, key):
                        yield id(unit), instr.span
                elif (savers := _savers(unit, instr)) and self._is_plain(savers, instr.name):
                    yield id(unit), instr.span
            tested = _fields_tested(unit)
            if tested and all(self._is_plain(_enclosing(unit), each) for each in tested):
                yield id(unit), code[1].span


def validators(unit: Unit, field: int) -> list[int]:
    """What the call that makes a field is given as its validators."""
    code = unit.body.code
    given = [
        origin(code, arg)
        for arg in code[field].args[1:]
        if code[arg].name in ("validate", "validators")
        or (not code[arg].name and unwrap(code, arg).op is Op.BUILD)
    ]
    listed = (code[each].args if code[each].op is Op.BUILD else [each] for each in given)
    return [origin(code, each) for several in listed for each in several]


def _admits_only_plain(unit: Unit, value: int) -> bool:
    code = unit.body.code
    name = callee_of(code, code[value]) or code[value].name
    args = [arg for arg in code[value].args[1:] if code[arg].name in ("", "regex")]
    if name not in _BY_PATTERN or not args:
        return name in _PLAIN_VALIDATORS
    pattern = compiled_pattern(unit, args[0]) or constant_text(unit, args[0])
    return patterns.admits_only_plain(pattern, name != "Regexp")


def _savers(unit: Unit, read: Instr) -> Owners:
    """The forms, if it reads an attribute of what one has saved, or of its `instance`."""
    if read.op is not Op.ATTR:
        return ()
    code = unit.body.code
    row = unwrap(code, read.args[0])
    is_row = callee_of(code, row) == "save" or (row.op is Op.ATTR and row.name == "instance")
    return _forms_among(unit, taken_from(code, row)) if is_row else ()


def field_read(unit: Unit, index: int) -> tuple[Owners, str] | None:
    """For `form.name.data`, as WTForms has it."""
    code = unit.body.code
    if code[index].op is not Op.ATTR or code[index].name != "data":
        return None
    field = unwrap(code, code[index].args[0])
    owners = _forms_among(unit, field.args[0]) if field.op is Op.ATTR else ()
    return (owners, field.name) if owners else None


def _is_a(base: re.Pattern[str], cls: Class) -> bool:
    return any(map(base.fullmatch, (*cls.outside, *(each.name for each in cls.mro))))


def classes_named(cls: Class, name: str) -> list[Class]:
    """The classes that one of its attributes may be."""
    owner = definer(cls.mro, name)
    values = owner.variables[name].cell.values if owner else ()
    return [each.cls for each in values if type(each) is Type]


def _method(unit: Unit) -> str:
    return unit.func.name.rpartition(".")[2] if unit.func else ""


def _is_hook(unit: Unit) -> bool:
    """Whether it is a serializer's `validate`, or the like for one field."""
    is_named = _method(unit).partition("_")[0] == "validate" and len(unit.body.params) == 2
    return is_named and bool(_enclosing(unit))


def _is_given_data(unit: Unit) -> bool:
    return bool(_fields_tested(unit) or _follows_load(unit) or _parsed_by(unit))


def _parsed_by(unit: Unit) -> dict[int, Owners]:
    """By parameter, the schema of a decorator such as `@blueprint.arguments(Query)`."""
    first = bool(unit.func and unit.func.home.cls)
    return {
        at: owners
        for at, (home, schema) in enumerate(_schemas_of(unit), first)
        if (owners := _forms_named(home, schema)) or _entries(home.body.code, schema)
    }


def _schemas_of(unit: Unit) -> list[tuple[Unit, int]]:
    if (func := unit.func) is None:
        return []
    code = func.home.body.code
    calls = [each for each in reversed(func.decorators()) if callee_of(code, each) in _PARSING]
    return [defining(func.home, each.args[1]) for each in calls if each.args[1:]]


def _entries(code: list[Instr], schema: int) -> tuple[int, ...]:
    """The keys and fields in turn, if it is a dict that is written out, as webargs allows."""
    made = code[schema]
    return made.args if made.op is Op.BUILD and made.name == "builtins.dict" else ()


def _forms_made(field: Declaration) -> Owners:
    """For `Line(many=True)`, and for marshmallow's `Nested(Line)`."""
    code = field.unit.body.code
    call = code[field.call]
    is_nested = callee_of(code, call) == "Nested" and len(call.args) > 1
    return _forms_named(field.unit, call.args[is_nested])


def _forms_named(unit: Unit, value: int) -> Owners:
    """The value is a form's class, or one of its instances."""
    values = unit.cells[value].values
    found = [each.cls for each in values if isinstance(each, Type | Instance)]
    return tuple(found) if len(found) == len(values) and all(_is_a(_FORM, c) for c in found) else ()


def _fields_tested(unit: Unit) -> list[str]:
    """For the validator of a serializer or a schema, the fields whose values it is given."""
    if _is_hook(unit):
        return [_method(unit).removeprefix("validate_")]
    names = validated_fields(unit.func) if unit.func else []
    return names if names and len(unit.body.params) > 1 and _enclosing(unit) else []


def _follows_load(unit: Unit) -> bool:
    """Whether a schema gives it the data whose fields it has converted."""
    step = loading_step(unit.func) if unit.func else ""
    return step in ("post_load", "validates_schema") and bool(_enclosing(unit))


def _enclosing(unit: Unit) -> Owners:
    cls = unit.func.home.cls if unit.func else None
    return tuple(cls.subclasses) if cls and _is_a(_FORM, cls) else ()


def _forms_among(unit: Unit, value: int) -> Owners:
    found: list[Class] = []
    for each in unit.cells[value].values:
        each = each.receiver if type(each) is Super else each
        if type(each) is not Instance or not _is_a(_FORM, each.cls):
            return ()
        found += each.cls.subclasses if each.open else [each.cls]
    return tuple(found)
