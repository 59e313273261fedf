"""The replies of a server that have a secret, as the code shows by reading one from them."""

import re
from typing import Final

from cfl_python.forms import key_taken
from cfl_python.ir import Body, Op
from cfl_python.link.frames import Linker
from cfl_python.name_index import NameIndex
from cfl_python.vetting.reading import callee_of, maker, taken_from

CREDENTIALS: Final = "<credentials>"
_PARSERS: Final = ("?.json", "json.loads")
_SECRET: Final = re.compile(r"(?i)(access|refresh|id|auth|user_auth|session)_?token|client_?secret")


def credential_nodes(linker: Linker, calls: NameIndex) -> list[int]:
    parsed = linker.written(calls.named(_PARSERS))
    return [each.result for each in parsed if _has_credentials(each.unit.body, each.instr)]


def _has_credentials(body: Body, call: int) -> bool:
    """Whether the function takes a token from the result, and shows it before any test.

    What is shown only after a test, or an exception, is more likely the reply to a failure.
    """
    code = body.code
    is_taken = any(
        _SECRET.fullmatch(key_taken(code, each))
        and maker(code, taken_from(code, each)) == call
        and callee_of(code, each) != "pop"
        for each in code[call:]
    )
    ends = [each.end for each in body.blocks if each.test > call]
    ends += [at for at in range(call, len(code)) if code[at].op is Op.PENDING]
    return is_taken and any(
        each.op in (Op.ARG, Op.FORMAT) and maker(code, each.args[0]) == call
        for each in code[call : min(ends, default=len(code))]
    )
