"""The IR comes back whole from the cache and from a worker."""

from pathlib import Path

from cfl_python import ir
from cfl_python.ir.encoding import decode, encode
from cfl_python.lower import lower_text

PROGRAMS = sorted((Path(__file__).parents[1] / "programs" / "flows").glob("reference_*.py"))
RECORDS = (ir.ModuleIR, ir.Body, ir.Param, ir.Instr, ir.Block)


def opened(value):
    if isinstance(value, RECORDS):
        return {name: opened(getattr(value, name)) for name in dir(value) if name[0] != "_"}
    return [opened(each) for each in value] if isinstance(value, list) else (type(value), value)


def test_every_field_survives():
    assert PROGRAMS
    for text in ["__all__ = ['a']", *(path.read_text("utf-8") for path in PROGRAMS)]:
        module = lower_text(text)
        assert opened(decode(encode(module))) == opened(module)
