"""The HTML-like labels of nodes, frames and the legend."""

from collections.abc import Collection

from cfl_analysis.pictures.looks import EDGES, FRAME, GREY, NODES, PROSE_FONT
from cfl_analysis.pictures.quoting import markup
from cfl_analysis.pictures.scene import Node, Scene

_LEFT = '<br align="left"/>'
_SPACE = "&#160;"
_STROKES = {"solid": "───", "dashed": "- - -", "dotted": "· · · ·"}
_HEADS = {"normal": "►", "empty": "▷", "vee": "&gt;", "none": ""}
_LEGEND_COLUMNS = 2
_WIDEST_TITLE = 24


def _kept(text: str) -> str:
    """Viewers drop the spaces at the ends of a span, which would shift the code beside it."""
    return markup(text).replace(" ", _SPACE)


def node_label(node: Node) -> str:
    if node.stressed and node.stressed[0] < node.stressed[1]:
        start, end = node.stressed
        before, inside, after = map(
            _kept, (node.text[:start], node.text[start:end], node.text[end:])
        )
        body = f"{before}<b><u>{inside}</u></b>{after}"
    else:
        body = _LEFT.join([markup(line) or _SPACE for line in node.text.split("\n")])
    if node.line:
        cell = f"cell{_SPACE}{node.place.cell}:" if node.place and node.place.cell else ""
        body = f'<font color="{GREY}">{cell}{node.line}{_SPACE}</font>{body}'
    if node.note:
        note = f'<font face="{PROSE_FONT}" point-size="9" color="{GREY}">{markup(node.note)}</font>'
        return _stacked((body, note), "left")
    return f"<{body}{_LEFT * (_LEFT in body)}>"


def frame_label(title: str) -> str:
    """A long dotted name takes two lines, which leaves room for the arrows that come in."""
    outer, _, last = title.rpartition(".")
    if len(title) <= _WIDEST_TITLE or not (outer and last):
        return f"<<b>{markup(title) or _SPACE}</b>>"
    rows = f'<font point-size="8">{markup(outer)}.</font>', f"<b>{markup(last)}</b>"
    return _stacked(rows, "right")


def _stacked(rows: tuple[str, str], align: str) -> str:
    cells = "".join(f'<tr><td align="{align}">{row}</td></tr>' for row in rows)
    return f'<<table border="0" cellspacing="0" cellpadding="1">{cells}</table>>'


def edge_label(text: str, is_mark: bool) -> str:
    padded = f"{_SPACE}{markup(text)}{_SPACE}"
    return f"<<b>{padded}</b>>" if is_mark else f"<{padded}>"


def legend_label(scene: Scene, used: Collection[str]) -> str:
    entries = [
        f'<td>{_sample(look)}</td><td align="left">{markup(meaning)}{_SPACE * 3}</td>'
        for look, meaning in scene.legend.items()
        if look in used
    ]
    height = -(-len(entries) // _LEGEND_COLUMNS)
    rows = [
        f'<td colspan="{2 * _LEGEND_COLUMNS}" align="left">{markup(line)}</td>'
        for line in scene.caption.split("\n")
    ]
    rows += ["".join(entries[row::height]) for row in range(height)]
    table = "".join(f"<tr>{row}</tr>" for row in rows)
    return (
        f'<<table border="0" cellpadding="8"><tr><td><table color="{FRAME}" cellborder="0" '
        f'cellspacing="2" cellpadding="1">{table}</table></td></tr></table>>'
    )


def _sample(look: str) -> str:
    if look in EDGES:
        edge = EDGES[look]
        stroke = "━━━" if edge.pen > 2 else _STROKES[edge.style]
        return f'<font color="{edge.colour}">{stroke}{_HEADS[edge.head]}</font>'
    node = NODES[look]
    if node.shape == "point":
        return f'<font color="{node.fill}">●</font>'
    styles = [style for style in node.style.split(",") if style != "filled"]
    style = f' style="{styles[0]}"' if styles else ""
    return (
        f'<table border="{node.pen:.0f}" color="{node.outline}" bgcolor="{node.fill}"{style} '
        'cellborder="0" cellspacing="0" cellpadding="0" fixedsize="true" width="28" height="14">'
        "<tr><td></td></tr></table>"
    )
