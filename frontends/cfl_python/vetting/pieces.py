"""The pieces of a split text that cannot lead out of a folder: a last name, or an extension."""

from collections.abc import Iterator
from typing import Final

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.vetting.reading import callee_of, origin, receiver_of

SPLITTING: Final = ("split", "rsplit", "rpartition", "splitext")


def last_pieces(code: list[Instr], index: int) -> Iterator[int]:
    """The places where the last name, or the extension, is taken from the result of a call."""
    if positions := _positions(code, code[index]):
        for instr in code[index + 1 :]:
            if instr.op in (Op.ITEM, Op.UNPACK) and origin(code, instr.args[0]) == index:
                key = unwrap(code, instr.args[-1])
                written = key.name if key.op is Op.CONST and key.number == Constant.INT else ""
                if (written if instr.op is Op.ITEM else str(instr.number)) in positions:
                    yield instr.span


def _positions(code: list[Instr], call: Instr) -> tuple[str, ...]:
    name, args = callee_of(code, call), [unwrap(code, each).name for each in call.args[1:]]
    if name == "splitext" or (name == "split" and _is_os(code, call)):
        return "1", "-1"
    if args[:1] not in (["/"], ["sep"], ["."]) or (name == "split" and len(args) > 1):
        return ()
    return ("2", "-1") if name == "rpartition" else ("1", "-1") if args[1:] == ["1"] else ("-1",)


def _is_os(code: list[Instr], call: Instr) -> bool:
    """Whether the receiver is `os.path` or `posixpath`, and not a text that is called `path`."""
    owner = code[receiver_of(code, call)]
    return owner.name == "posixpath" or (owner.op is Op.ATTR and code[owner.args[0]].name == "os")
