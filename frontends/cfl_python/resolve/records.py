"""The constructors that Python, attrs and Pydantic write for a class with declared fields."""

import keyword
from collections.abc import Iterator
from typing import Final

from cfl_python.ir import Body, Field, Instr, Op, unwrap
from cfl_python.ir.code import decorator_name, decorators_after
from cfl_python.ir.declarations import converter_of
from cfl_python.models.compiler import compile_model
from cfl_python.resolve import annotations
from cfl_python.resolve.values import Class
from cfl_python.resolve.world import World

_OF_A_FIELD: Final = ("field_validator", "validator")


def record_fields(cls: Class) -> list[tuple[str, bool]]:
    """The parameters of a generated constructor, each with whether it is keyword-only."""
    fields: dict[str, bool] = {}
    for ancestor in reversed(cls.mro):
        fields.update(ancestor.record_fields if ancestor.record else ())
    return sorted(fields.items(), key=lambda field: field[1])


def is_field(cls: Class, name: str) -> bool:
    """Whether the constructor sets it, so that it is neither a method nor an outside base's."""
    for each in cls.mro:
        if each.record and name in each.annotations and name in dict(each.record_fields):
            return True
    return False


def constructor(w: World, cls: Class) -> Body:
    """The `__init__`, as a model."""
    key = (constructor, cls)
    if key not in w.memo:
        w.memo[key] = compile_model(f"{cls.name}.__init__", *_source(cls))
    body: Body = w.memo[key]
    return body


def _source(cls: Class) -> tuple[str, str]:
    fields = record_fields(cls)
    names = [name for name, _ in fields]
    bodies = [each.body for each in reversed(cls.mro) if each.body]
    declared = {f.name: f for body in bodies for f in body.fields if f.name in names}
    is_model = cls.record == "model"
    aliases = {alias: f.name for f in declared.values() if (alias := _alias(f, names, is_model))}
    by_keyword = [name for name, only in fields if only]
    ordinary = names[: len(names) - len(by_keyword)]
    by_keyword += aliases
    parameters = ["_self_", "/", *ordinary, *(["*"] if by_keyword else []), *by_keyword]
    lines = [f"{name} = {name} or {alias}" for alias, name in aliases.items()]
    passed_on = [f.name for f in declared.values() if f.annotation.name.endswith("InitVar")]
    if is_model:
        parameters.append("**_extra_")
        lines += [line for field in declared.values() for line in _converted(field)]
    lines += _through_converters(cls, names)
    methods = {name: each for body in bodies for name, each in _methods(body)}
    lines += [line for name, each in methods.items() for line in _validating(name, each, names)]
    lines += [f"_self_.{name} = {name}" for name in names if name not in passed_on]
    if cls.record == "tuple":
        lines += [f"_self_[{index}] = {name}" for index, name in enumerate(names)]
    elif is_model:
        lines.append("set_attributes(_self_, _extra_)")
    if any("__post_init__" in each.variables for each in cls.mro):
        lines.append(f"_self_.__post_init__({', '.join(passed_on)})")
    lines += ["_self_.model_post_init(None)"] * ("model_post_init" in methods)
    lines += ["_self_.__attrs_post_init__()"] * ("__attrs_post_init__" in methods)
    lines += [line for name, each in methods.items() for line in _finishing(name, each, names)]
    return ", ".join(parameters), "\n".join(lines)


def _alias(field: Field, taken: list[str], is_model: bool) -> str:
    """Another keyword for it: Pydantic's is often in camel case, and attrs drops an underscore."""
    first, *others = field.name.split("_")
    usual = first + "".join(map(str.title, others)) if is_model else field.name.lstrip("_")
    alias = field.alias or usual
    is_usable = alias.isidentifier() and alias.isascii() and not keyword.iskeyword(alias)
    return alias if is_usable and alias not in taken else ""


def _converted(field: Field) -> Iterator[str]:
    """Pydantic makes a model of a dict that is given for one, also in a list."""
    name, annotation = field.name, field.annotation
    if annotations.names_a_class(annotation):
        is_list = annotation.name.lower().endswith("list")
        given, made = (f"items({name})", "[_made_]") if is_list else (name, "_made_")
        yield f"_made_ = derive(type='types.SimpleNamespace'); set_attributes(_made_, {given})"
        yield f"{name} = {name} or {made}"


def _through_converters(cls: Class, names: list[str]) -> Iterator[str]:
    """Attrs gives a field to the `converter` of the nearest class that declares it."""
    owners = {name: each for each in reversed(cls.mro) for name, _ in each.record_fields}
    for name in names:
        if converter_of(name) in owners[name].variables:
            # As a choice it is a callback, which selectors can pick, and not a method.
            yield f"{name} = (_self_.__class__.{converter_of(name)} or None)({name})"


_Marks = list[tuple[str, str, list[tuple[str, str]]]]
"""For each decorator: its name, the name before that, and each argument's keyword and text."""


def _methods(body: Body) -> Iterator[tuple[str, _Marks]]:
    code = body.code
    for index, instr in enumerate(code):
        if instr.op is Op.FUNCTION:
            written = decorators_after(code, index)
            after = code[min(index + 2 * len(written) + 1, len(code) - 1)]
            if after.op is Op.DEFINE:
                yield after.name, [_mark(code, each) for each in written]


def _mark(code: list[Instr], decorator: Instr) -> tuple[str, str, list[tuple[str, str]]]:
    owner = code[decorator.args[0]].name if decorator.op is Op.ATTR else ""
    given = decorator.args[1:] if decorator.op is Op.CALL else ()
    options = [(code[arg].name, unwrap(code, arg).name) for arg in given]
    return decorator_name(code, decorator), owner, options


def _validating(method: str, marks: _Marks, fields: list[str]) -> Iterator[str]:
    """What a validator of Pydantic returns takes the place of the value."""
    for name, _, options in marks:
        named = [text for key, text in options if not key] if name in _OF_A_FIELD else []
        for field in fields:
            if field in named or "*" in named:
                value = f"_self_.{method}({field}, derive())"
                is_sure = ("mode", "wrap") not in options
                yield f"{field} = {value}" if is_sure else f"{field} = {value} or {field}"


def _finishing(method: str, marks: _Marks, fields: list[str]) -> Iterator[str]:
    """The methods that run once the fields are set."""
    for name, owner, options in marks:
        if name == "model_validator" and ("mode", "after") in options:
            yield f"_self_.{method}()"
        elif name in ("model_validator", "root_validator"):
            yield f"set_attributes(_self_, _self_.{method}(copy(_self_.__dict__)))"
        elif name == "default" and owner in fields:
            yield f"_self_.{owner} = {owner} or _self_.{method}()"
        elif name == "validator" and owner in fields:
            yield f"_self_.{method}(None, {owner})"
