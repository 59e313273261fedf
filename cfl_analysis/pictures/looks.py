"""Colours, shapes and lines.

The hues are from the palette of Okabe and Ito, which colour-blind readers can tell apart. No
meaning rests on hue alone: each look also differs in its outline, its line or its words.
"""

from typing import NamedTuple

BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
INK, GREY, FRAME = "#222222", "#666666", "#BBBBBB"
_PALE_BLUE, _PALE_ORANGE, _PALE_YELLOW = "#D3EBFA", "#FBE3B3", "#FAF6BD"
FRAME_FILLS = ("#F6F6F6", "#EDEDED")
CODE_FONT, PROSE_FONT = "Courier", "Helvetica"


class NodeLook(NamedTuple):
    fill: str = "white"
    outline: str = GREY
    style: str = "rounded,filled"
    shape: str = "box"
    pen: float = 1


class EdgeLook(NamedTuple):
    colour: str = INK
    style: str = "solid"
    head: str = "normal"
    pen: float = 1
    ranks: bool = True
    """Whether it has a say in where its ends are put."""


NODES = {
    "plain": NodeLook(),
    "source": NodeLook(_PALE_BLUE, BLUE, pen=2),
    "sink": NodeLook(_PALE_ORANGE, VERMILION, "filled", pen=2),
    "both": NodeLook(_PALE_YELLOW, INK, "filled", pen=3),
    "outside": NodeLook("#DDDDDD", FRAME, "filled"),
    "unresolved": NodeLook("white", VERMILION, "filled,dashed"),
    "hidden": NodeLook(GREY, GREY, "filled", "point"),
}
EDGES = {
    "flow": EdgeLook(),
    "call": EdgeLook(BLUE, pen=1.4),
    "return": EdgeLook(VERMILION, head="empty", pen=1.4),
    "global": EdgeLook(GREEN, "dotted", pen=2),
    "guessed": EdgeLook(BLUE, "dashed"),
    "indirect": EdgeLook(GREEN, head="empty"),
    "leaves": EdgeLook(GREY, head="none"),
    "unknown": EdgeLook(VERMILION, "dotted", "none", 1.4),
    "pair": EdgeLook(PURPLE, "dashed", "vee", 1.4, ranks=False),
    "witness": EdgeLook(GREEN, pen=2.6),
}
