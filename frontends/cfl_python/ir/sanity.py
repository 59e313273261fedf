"""Checks the invariants that the later stages rely on."""

from collections.abc import Iterator

from cfl_python.ir import Body, ModuleIR, Op


def violations(module: ModuleIR, text_length: int) -> Iterator[str]:
    for body in module.bodies:
        for problem in _check_body(body, len(module.bodies), text_length):
            yield f"{body.name or 'top level'}: {problem}"


def _check_body(body: Body, body_count: int, text_length: int) -> Iterator[str]:
    if [i.op for i in body.code[: len(body.params)]] != [Op.PARAM] * len(body.params):
        yield "the parameters do not come first"
    end = 0
    for index, block in enumerate(body.blocks):
        if block.start != end:
            yield f"b{index} does not follow the block before it"
        end = block.end
        if index and not any(pred < index for pred in block.preds):
            yield f"b{index} cannot be reached from an earlier block"
        if block.loop != index and any(pred >= index for pred in block.preds):
            yield f"b{index} has a back edge but heads no loop"
        if block.handler >= 0 and block.handler <= index:
            yield f"the handler of b{index} is not after it"
        if block.test >= 0 and not (
            block.test < block.end
            and all(index in body.blocks[each].preds for each in (block.yes, block.no))
        ):
            yield f"b{index} branches on a later value, or to a block that does not follow it"
        for value in range(block.start, block.end):
            instr = body.code[value]
            limit = len(body.code) if instr.op is Op.PHI else value
            if not all(0 <= arg < limit for arg in instr.args):
                yield f"v{value} uses a value that is not defined yet"
            if instr.op is Op.PHI and len(instr.args) != len(block.preds):
                yield f"v{value} does not have one operand for each predecessor"
            if instr.op in (Op.READ, Op.WRITE):
                yield f"v{value} is not in SSA form"
            if instr.op in (Op.FUNCTION, Op.CLASS) and not 0 < instr.number < body_count:
                yield f"v{value} names no body"
            if not instr.span >> 32 <= instr.span & 0xFFFFFFFF <= text_length:
                yield f"v{value} has a place outside the text"
    if end != len(body.code):
        yield "instructions follow the last block"
