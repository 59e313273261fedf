"""Gives a library's function its own name where the code calls it by another."""

from typing import Final

from cfl_python.ir import Op
from cfl_python.link.frames import LinkedCall
from cfl_python.name_index import NameIndex


class _Read:
    """The modules whose functions vetting and review know by their last names."""

    def __init__(self) -> None:
        self.starts = _STARTS

    def __call__(self, name: str) -> bool:
        return name.startswith(_STARTS)


_STARTS: Final = (
    *("os.path.", "posixpath.", "pathlib.", "re.", "urllib.parse.", "uuid.", "ipaddress."),
    *("hmac.", "secrets.", "werkzeug.utils.", "django.shortcuts.", "django.utils.crypto."),
)


def name_aliased_calls(calls: list[LinkedCall], index: NameIndex) -> None:
    """After this, `callee_of` has `realpath` for `rp(x)`, if that is what `rp` is."""
    for number in index.find(_Read()):
        call = calls[number]
        if call.instr >= 0 and len(call.site.targets) == 1 and not call.site.unknown:
            code = call.unit.body.code
            instr, name = code[call.instr], call.site.targets[0].name
            if instr.op is Op.CALL and name.startswith(_STARTS):
                callee, last = code[instr.args[0]], name.rpartition(".")[2]
                is_import = callee.op is Op.COPY and code[callee.args[0]].op is Op.IMPORT_NAME
                if (callee.op is Op.GLOBAL or is_import) and callee.name != last:
                    instr.name = last
