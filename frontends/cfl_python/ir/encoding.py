"""The IR as bytes, for the cache and for the way back from a worker.

Equal names and operands are written once, and so become one object, which saves a third of the
memory.
"""

import sys
from typing import Final

from msgspec import msgpack

from cfl_python.ir import Block, Body, Field, Instr, ModuleIR, Param, TypeExpr
from cfl_python.ir.kinds import BodyKind, Op, ParamKind

_OPS: Final = {int(op): op for op in Op}
_Block = tuple[int, int, list[int], int, int, int, int, int]
_Param = tuple[str, ParamKind, int, TypeExpr | None]
_Head = tuple[BodyKind, str, int, int, list[_Param]]
_Code = tuple[list[int], list[_Block], list[tuple[int, str]]]
"""Five numbers for each instruction, of which the second and third are indices, then the blocks
and the free variables."""
_Types = tuple[list[TypeExpr], list[Field], TypeExpr | None]
_Flags = tuple[bool, bool, int, bool, bool]
_Body = tuple[_Head, _Code, _Types, _Flags]
_DECODER: Final = msgpack.Decoder(
    tuple[list[_Body], list[tuple[int, ...]], list[str], list[str] | None, int]
)


def encode(module: ModuleIR) -> bytes:
    operands: dict[tuple[int, ...], int] = {}
    names: dict[str, int] = {}
    bodies = [_flattened(body, operands, names) for body in module.bodies]
    return msgpack.encode((bodies, [*operands], [*names], module.exported, module.joined_cleanups))


def _flattened(body: Body, operands: dict[tuple[int, ...], int], names: dict[str, int]) -> _Body:
    numbers: list[int] = []
    for instr in body.code:
        args = operands.setdefault(instr.args, len(operands))
        name = names.setdefault(instr.name, len(names))
        numbers += (instr.op, args, name, instr.number, instr.span)
    params = [(p.name, p.kind, p.default, p.annotation) for p in body.params]
    blocks = [
        (b.start, b.end, b.preds, b.handler, b.loop, b.test, b.yes, b.no) for b in body.blocks
    ]
    return (
        (body.kind, body.name, body.parent, body.span, params),
        (numbers, blocks, body.free),
        (body.types, body.fields, body.returns),
        (body.is_async, body.is_generator, body.exit, body.has_guard, body.sets_items),
    )


def decode(data: bytes) -> ModuleIR:
    bodies, operands, written, exported, joined_cleanups = _DECODER.decode(data)
    names = [sys.intern(name) for name in written]
    return ModuleIR([_body(each, operands, names) for each in bodies], exported, joined_cleanups)


def _body(flat: _Body, operands: list[tuple[int, ...]], names: list[str]) -> Body:
    (kind, name, parent, span, params), (n, blocks, free), (types, fields, returns), flags = flat
    body = Body(
        kind,
        name,
        parent,
        span,
        [Param(sys.intern(p[0]), p[1], p[2], p[3]) for p in params],
        [
            Instr(_OPS[n[at]], operands[n[at + 1]], names[n[at + 2]], n[at + 3], n[at + 4])
            for at in range(0, len(n), 5)
        ],
        [Block(b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7]) for b in blocks],
        free,
        types,
        fields,
        returns,
    )
    body.is_async, body.is_generator, body.exit, body.has_guard, body.sets_items = flags
    return body
