"""Prints the IR for people and for tests."""

from cfl_python.ir import Body, Constant, Instr, ModuleIR, Op


def format_module(module: ModuleIR) -> str:
    return "\n".join(format_body(body) for body in module.bodies)


def format_body(body: Body) -> str:
    lines = [f"{body.kind.name.lower()} {body.name}".rstrip() + ":"]
    for index, block in enumerate(body.blocks):
        preds = " from " + " ".join(f"b{pred}" for pred in block.preds) if block.preds else ""
        handler = f" except b{block.handler}" if block.handler >= 0 else ""
        lines.append(f"  b{index}{preds}{handler}:")
        lines.extend(
            f"    v{value} = {_format_instr(body.code[value])}"
            for value in range(block.start, block.end)
        )
    return "\n".join(lines) + "\n"


def _format_instr(instr: Instr) -> str:
    if instr.op is Op.CONST:
        return f"const {Constant(instr.number).name.lower()} {instr.name!r}"
    words = [instr.op.name.lower(), instr.name, *(f"v{arg}" for arg in instr.args)]
    if instr.number:
        words.append(f"#{instr.number}")
    return " ".join(word for word in words if word)
