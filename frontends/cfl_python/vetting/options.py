"""What the declaration of an option says of its value, to argparse, Click or a request parser."""

import re
from typing import Final

from cfl_python.ir import Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.vetting.reading import callee_of, constant_text

_PLAIN_TYPE: Final = re.compile(
    r"int|float|bool(ean)?|natural|positive|int_range|UUID|INT|FLOAT|BOOL|Choice|(Int|Float)Range"
)
_FLAGS: Final = ("store_true", "store_false", "store_const", "count", "BooleanOptionalAction")


def _given(unit: Unit, call: int) -> dict[str, int]:
    code = unit.body.code
    return {code[arg].name: arg for arg in code[call].args[1:]}


def name_of(unit: Unit, call: int) -> str:
    """The attribute or the parameter that gets the value."""
    code, given = unit.body.code, _given(unit, call)
    if "dest" in given:
        return constant_text(unit, given["dest"])
    words = [constant_text(unit, arg) for arg in code[call].args[1:] if not code[arg].name]
    best = min(words, key=lambda word: (word[:1] == "-", word[:2] != "--"), default="")
    return best.partition("/")[0].lstrip("-").replace("-", "_") if best[:1] == "-" else best


def is_plain(unit: Unit, call: int) -> bool:
    code, given = unit.body.code, _given(unit, call)
    named = {key: unwrap(code, given[key]) for key in ("type", "action") if key in given}
    kind, action = (
        callee_of(code, named[key]) or named[key].name if key in named else ""
        for key in ("type", "action")
    )
    is_flag = action in _FLAGS or not given.keys().isdisjoint(("is_flag", "count"))
    return is_flag or "choices" in given or bool(_PLAIN_TYPE.fullmatch(kind))


def plain_option(unit: Unit, call: int) -> str:
    """The parameter that a decorator such as `@click.option("--port", type=int)` keeps plain."""
    instr = unit.body.code[call]
    is_option = instr.op is Op.CALL and callee_of(unit.body.code, instr) in ("option", "argument")
    return name_of(unit, call) if is_option and is_plain(unit, call) else ""
