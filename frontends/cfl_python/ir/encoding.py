"""The IR as bytes, for the cache and for the way back from a worker.

Equal names and operands are written once, and so become one object, which saves a third of the
memory.
"""

import sys
from typing import Final

from msgspec import msgpack, structs

from cfl_python.ir import Block, Instr, ModuleIR
from cfl_python.ir.kinds import Op

_OPS: Final = {int(op): op for op in Op}
_Block = tuple[int, int, list[int], int, int, int, int, int]
_Code = tuple[list[int], list[_Block]]
"""Five numbers for each instruction, of which the second and third are indices, and the blocks."""
_DECODER: Final = msgpack.Decoder(tuple[ModuleIR, list[tuple[int, ...]], list[str], list[_Code]])


def encode(module: ModuleIR) -> bytes:
    operands: dict[tuple[int, ...], int] = {}
    names: dict[str, int] = {}
    codes: list[_Code] = []
    for body in module.bodies:
        numbers: list[int] = []
        for instr in body.code:
            args = operands.setdefault(instr.args, len(operands))
            name = names.setdefault(instr.name, len(names))
            numbers += (instr.op, args, name, instr.number, instr.span)
        blocks = [
            (b.start, b.end, b.preds, b.handler, b.loop, b.test, b.yes, b.no) for b in body.blocks
        ]
        codes.append((numbers, blocks))
    bare = [structs.replace(body, code=[], blocks=[]) for body in module.bodies]
    return msgpack.encode((structs.replace(module, bodies=bare), [*operands], [*names], codes))


def decode(data: bytes) -> ModuleIR:
    module, operands, written, codes = _DECODER.decode(data)
    names = [sys.intern(name) for name in written]
    for body, (n, blocks) in zip(module.bodies, codes, strict=True):
        body.code = [
            Instr(_OPS[n[at]], operands[n[at + 1]], names[n[at + 2]], n[at + 3], n[at + 4])
            for at in range(0, len(n), 5)
        ]
        body.blocks = [Block(b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7]) for b in blocks]
    return module
