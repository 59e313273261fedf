"""The labelled graph that every algorithm of the engine works on."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from cfl_analysis.engine.labels import CLOSE as CLOSE
from cfl_analysis.engine.labels import GLOBAL as GLOBAL
from cfl_analysis.engine.labels import OPEN as OPEN
from cfl_analysis.engine.labels import PLAIN as PLAIN

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Context = Literal["site", "depth", "none"]


@dataclass(frozen=True, slots=True)
class LabelledGraph:
    """Nodes ``0 .. size - 1`` and parallel arrays with one entry for each edge."""

    size: int
    tails: Ints
    heads: Ints
    labels: NDArray[np.int8]
    sites: Ints
    """The kind of parenthesis, from 0 up. It means nothing on plain and global edges."""
