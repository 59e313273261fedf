"""What kind of thing an argument is, judged by its type and by how it is made."""

import re
from typing import Final

from cfl_python.commands import is_a_probe, is_split_command
from cfl_python.ir import Instr, Op, unwrap
from cfl_python.quoting import is_quoted_script
from cfl_python.resolve.attributes import type_name
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Instance, Obj, Outside
from cfl_python.strings import SQL, constant_start
from cfl_python.vetting.efforts import goes_unguarded
from cfl_python.vetting.reading import call_given, callee_of, constant_text, receiver_of, taken_from
from cfl_python.vetting.records import is_model

_PARAMETERS: Final = ("args", "form", "values", "json", "GET", "POST", "query", "query_params")
_FETCHED: Final = tuple([f".{name}.get" for name in _PARAMETERS])
_JSON: Final = ("request.json", "request.get_json")
_SHELL: Final = re.compile(r"(/\w+)*/?(ba|da|k|z)?sh|(cmd|powershell|pwsh)(\.exe)?")
_SCRIPT_FOLLOWS: Final = re.compile(r"-[a-z]*c|/[cC]|-[cC]ommand")
_NAMES_A_PATH: Final = re.compile(r"(?i)(path|file_?name|\bfname)$")
_OF_TEXT: Final = ("startswith", "endswith")
_DEEPEST: Final = 4


def has_shape(unit: Unit, value: int, shape: str) -> bool:
    code = unit.body.code
    if shape == "<shell>":
        return _starts_a_shell(code, value)
    if shape == "<split>":
        return is_split_command(code, value)
    if shape == "<script>":
        return is_quoted_script(code, call_given(code, value))
    if shape == "<probe>":
        return is_a_probe(unit, value)
    if shape == "<unguarded>":
        return goes_unguarded(unit, value)
    if shape == "<request>":
        written = unwrap(code, value)
        return written.op in (Op.PARAM, Op.ATTR) and written.name == "request"
    if shape == "<record>":
        values = unit.cells[value].values
        return len(values) > 0 and all(_is_a_record(v) or _is_a_list_of_records(v) for v in values)
    if shape == "<sql>":
        return bool(SQL.match(constant_start(unit, value)))
    kinds = {type_name(each) for each in unit.cells[value].values}
    if "pathlib.Path" in kinds or _is_joined(unit, value):
        return True
    if shape != "<text>":
        return False
    names = [each.name for each in unit.cells[value].values if type(each) is Outside]
    is_fetched = any(name.endswith(_FETCHED) for name in names)
    is_named = _is_named_as_a_path(code, value) or _is_used_as_text(code, value)
    return kinds == {"builtins.str"} or is_fetched or is_named or _is_parameter(code, value)


def _is_a_record(value: Value) -> bool:
    """Whether it is a dict, a model, a dataclass or the JSON of a request, and so no text."""
    return (
        type_name(value) == "builtins.dict"
        or (type(value) is Instance and bool(value.cls.record or is_model(value.cls)))
        or (type(value) is Outside and value.name.endswith(_JSON))
    )


def _is_a_list_of_records(value: Value) -> bool:
    if type(value) is not Obj or value.type != "builtins.list":
        return False
    cells = [entry[1] for entry in value.initial if isinstance(entry, tuple)]
    if value.contents is not None:
        cells.append(value.contents.all)
    return len(cells) > 0 and all(
        len(cell.values) > 0 and all(_is_a_record(each) for each in cell.values) for cell in cells
    )


def _is_named_as_a_path(code: list[Instr], value: int) -> bool:
    """Whether it is a parameter, an attribute or an entry such as `path` or `file_name`."""
    instr = unwrap(code, value)
    if instr.op is Op.ITEM or (callee_of(code, instr) in ("get", "pop") and len(instr.args) > 1):
        instr = unwrap(code, instr.args[1])
    return instr.op in (Op.PARAM, Op.ATTR, Op.CONST) and bool(_NAMES_A_PATH.search(instr.name))


def _is_used_as_text(code: list[Instr], value: int) -> bool:
    """Whether it has passed a test that only a text has."""
    source, instr = unwrap(code, value), code[value]
    while instr is not source:
        if instr.op is Op.PASSED and callee_of(code, code[instr.args[1]]) in _OF_TEXT:
            return True
        instr = code[instr.args[0]]
    return False


def _starts_a_shell(code: list[Instr], value: int) -> bool:
    """Whether it is such as `["sh", "-c", script]`, where the script is no constant."""
    listed = unwrap(code, value)
    items = [unwrap(code, each) for each in listed.args] if listed.op is Op.BUILD else []
    words = [item.name if item.op is Op.CONST else None for item in items]
    return any(
        script is None and _SHELL.fullmatch(shell or "") and _SCRIPT_FOLLOWS.fullmatch(flag or "")
        for shell, flag, script in zip(words, words[1:], words[2:], strict=False)
    )


def _is_parameter(code: list[Instr], value: int) -> bool:
    """Whether it is such as `request.args["name"]`, and so no upload."""
    instr = unwrap(code, value)
    if instr.op is not Op.ITEM and callee_of(code, instr) != "get":
        return False
    table = unwrap(code, taken_from(code, instr))
    is_json = callee_of(code, table) == "get_json"
    return is_json or (table.op is Op.ATTR and table.name in _PARAMETERS)


def _is_joined(unit: Unit, value: int, depth: int = 0) -> bool:
    """Whether it is made by `os.path.join`, by `/`, or from a folder or a constant with a slash."""
    code = unit.body.code
    instr = unwrap(code, value)
    is_setting = depth > 0 and instr.op in (Op.GLOBAL, Op.ATTR) and instr.name.isupper()
    if instr.op is Op.CONST or is_setting:
        text = constant_text(unit, value) if is_setting else instr.name
        is_named = is_setting and instr.name.endswith(("DIR", "FOLDER", "ROOT"))
        return is_named or ("/" in text and " " not in text)
    if callee_of(code, instr) == "join":
        return code[receiver_of(code, instr)].name in ("path", "osp", "join")
    if instr.op is Op.OPERATOR and instr.name == "truediv":
        return True
    parts = list(instr.args) if instr.op in (Op.OPERATOR, Op.DERIVE, Op.FORMAT, Op.PHI) else []
    if callee_of(code, instr) in ("format", "str", "abspath", "normpath", "realpath"):
        parts = [receiver_of(code, instr), *instr.args[1:]]
    return depth < _DEEPEST and any(_is_joined(unit, part, depth + 1) for part in parts)
