"""Follows a value that is written to a file, and read back under the same path.

A path is known by the instruction that makes it, so both ends are in one function, or in helpers
that it gives the path to or gets it from.
"""

from collections.abc import Sequence
from typing import Final

from cfl_analysis.engine.graph import CLOSE, OPEN
from cfl_python.ir import Instr, Op, unwrap
from cfl_python.link.frames import RESULT, Frame, Ports
from cfl_python.link.graph import DERIVE, Role
from cfl_python.link.versions import Operand, Ref
from cfl_python.resolve.units import Site
from cfl_python.vetting.reading import callee_of, maker, origin, receiver_of

_LOADERS: Final = ("torch.load", "joblib.load", "pandas.read_pickle")
"""These take a path, and run what is in the file."""
_WRITING: Final = ("write", "write_bytes", "write_text", "copyfileobj", "save")
_READING: Final = ("open", "read_bytes", "read_text", "load", "read_pickle")
NAMES: Final = frozenset({*_WRITING, *_READING})
_SAME_PATH: Final = ("str", "Path", "fspath", "abspath", "realpath")
_DEEPEST: Final = 8


def called(f: Frame, index: int, instr: Instr, site: Site, result: Ref) -> None:
    """For a call that has one of the names, once it is linked."""
    code, name = f.code, f.code[instr.args[0]].name
    if any(each.unit is not None and each.unit.func is not None for each in site.targets):
        return
    receiver, given = receiver_of(code, instr), [a for a in instr.args[1:] if not code[a].name]
    if name in _READING:
        _read(f, index, site, given, result)
    elif name == "save" and given and _is_an_upload(code, receiver, site):
        _write(f, _path(code, given[0]), receiver, instr.span)
    elif name == "copyfileobj" and len(given) > 1:
        _write(f, _opened(code, given[1]), given[0], instr.span)
    elif name == "write" and len(given) == 1:
        _write(f, _opened(code, receiver), given[0], instr.span)
    elif name.startswith("write_") and given:
        _write(f, _path(code, receiver), given[0], instr.span)


def _is_an_upload(code: list[Instr], receiver: int, site: Site) -> bool:
    """What a model or an image saves is in a form of its library's choosing."""
    names = [each.name for each in site.targets] or [code[receiver].name]
    return any("file" in name.lower() or "upload" in name.lower() for name in names)


def _path(code: list[Instr], value: int, depth: int = 0) -> object:
    """The same for two values that are sure to name one file."""
    value = origin(code, value)
    instr = code[value]
    if depth >= _DEEPEST:
        return value
    if instr.op is Op.CONST or instr.op is Op.GLOBAL or instr.op is Op.CELL:
        return int(instr.op), instr.name
    if instr.op is Op.AWAIT or (callee_of(code, instr) in _SAME_PATH and len(instr.args) == 2):
        return _path(code, instr.args[-1], depth + 1)
    if instr.op is not Op.ATTR:
        return value
    file = _opened(code, instr.args[0], depth + 1) if instr.name == "name" else None
    return (_path(code, instr.args[0], depth + 1), instr.name) if file is None else file


def _opened(code: list[Instr], value: int, depth: int = 0) -> object:
    """The path of a file that is opened in this body, or None."""
    value = maker(code, value)
    call, name = code[value], callee_of(code, code[value])
    if name == "NamedTemporaryFile":
        return value
    if name != "open":
        return None
    given = [each for each in call.args[1:] if not code[each].name]
    is_method = code[call.args[0]].op is Op.ATTR and (not given or _mode(code, given[0]) != "")
    if not (is_method or given):
        return None
    return _path(code, receiver_of(code, call) if is_method else given[0], depth + 1)


def _mode(code: list[Instr], value: int) -> str:
    given = unwrap(code, value)
    return given.name if given.op is Op.CONST and not given.name.strip("rwxabt+") else ""


def _write(f: Frame, path: object, content: int, span: int) -> None:
    source = f.operand(content).node
    if path is not None and source >= 0:
        node = f.node(Role.INTERNAL, span)
        f.graph.edge(source, node, DERIVE)
        _put(f, path, node)


def _put(f: Frame, path: object, node: int) -> None:
    """The node has what is now in the file, and also what was before."""
    if path in f.scope.files:
        f.graph.edge(f.scope.files[path], node)
    f.scope.files[path] = node
    if isinstance(path, int) and path < len(f.unit.params):
        f.graph.edge(node, _port(f, f.scope.ports.files_written, path))


def _port(f: Frame, ports: dict[int, int], param: int) -> int:
    if param not in ports:
        ports[param] = f.graph.node()
    return ports[param]


def _contents(f: Frame, path: object) -> list[int]:
    """The nodes of what this body, and its caller, have put in the file."""
    found = [f.scope.files[path]] if path in f.scope.files else []
    if isinstance(path, int) and path < len(f.unit.params):
        found.append(_port(f, f.scope.ports.files_read, path))
    return found


def _read(f: Frame, index: int, site: Site, given: list[int], result: Ref) -> None:
    code, instr = f.code, f.code[index]
    name = code[instr.args[0]].name
    if given and any(each.name in _LOADERS for each in site.targets):
        for node in _contents(f, _path(code, given[0])):
            f.graph.edge(node, f.operand(given[0]).node, DERIVE)
    elif name == "open" or name.startswith("read_"):
        if any(_mode(code, each).strip("rbt+") for each in instr.args[1:]):
            return
        path = _opened(code, index) if name == "open" else _path(code, receiver_of(code, instr))
        if contents := _contents(f, path):
            # A rule takes the call's own result for what is computed from the path.
            read = f.fresh(index, Role.INTERNAL)
            f.include(read, f.now(result), certain=True)
            for node in contents:
                f.graph.edge(node, read.node, DERIVE)


def returned(f: Frame, value: int) -> None:
    if (path := _path(f.code, value)) in f.scope.files:
        f.graph.edge(f.scope.files[path], _port(f, f.scope.ports.files_written, RESULT))


def passed(
    f: Frame, ports: Ports, given: list[tuple[int, Operand]], args: Sequence[Operand], site: int
) -> None:
    """For a written call of a function that reads or writes a file at a path that it is given."""
    if f.is_model:
        return
    index = f.scope.index
    instr = f.code[index]
    if instr.op is not Op.CALL or len(instr.args) != len(args) + 1:
        return
    paths = [
        (param, _path(f.code, instr.args[at + 1]))
        for param, operand in given
        for at, arg in enumerate(args)
        if arg is operand
    ]
    for param, path in paths:
        for node in _contents(f, path) if param in ports.files_read else []:
            f.graph.parenthesis(node, ports.files_read[param], OPEN, site)
    for param, path in [*paths, (RESULT, index)]:
        if param in ports.files_written:
            node = f.node(Role.INTERNAL, instr.span)
            f.graph.parenthesis(ports.files_written[param], node, CLOSE, site)
            _put(f, path, node)
