"""Reads a graph with one edge a line: ``u v LABEL [SITE]``."""

import os
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path

import numpy as np

from cfl_analysis.engine.graph import PLAIN, Ints, LabelledGraph, Mask
from cfl_analysis.errors import CflError
from cfl_analysis.solver.decoding import tidy_utf8
from cfl_analysis.solver.labels import NO_EDGE, excerpt, meanings
from cfl_analysis.solver.named import NamedGraph
from cfl_analysis.solver.words import Words

_TAIL, _HEAD, _LABEL, _SITE = range(4)


def read_edge_list(path: str | os.PathLike[str]) -> NamedGraph:
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise CflError(
            f"cannot read {os.fspath(path)}: {error.strerror}; name a file with one edge a line"
        ) from error
    return parse_edge_list(data, os.fspath(path))


def parse_edge_list(data: bytes, origin: str) -> NamedGraph:
    words = Words(tidy_utf8(data, origin))
    widths = np.diff(words.line_bounds)
    lines = widths.nonzero()[0]
    firsts, widths = words.line_bounds[lines], widths[lines]

    def place(edge: int) -> str:
        return f"{origin}, line {lines[edge] + 1}"

    if len(malformed := np.flatnonzero((widths <= _LABEL) | (widths > _SITE + 1))):
        edge = malformed[0]
        fields = [words.word(firsts[edge] + field) for field in range(min(widths[edge], 30))]
        raise CflError(
            f"{place(edge)}: {excerpt(' '.join(fields))} has {widths[edge]} "
            f"field{'' if widths[edge] == 1 else 's'}; write 'u v LABEL' or 'u v LABEL SITE', "
            "with spaces or tabs between the fields and none inside them"
        )

    labels = _labels(words, firsts + _LABEL, place)
    nodes, ends = words.numbered(np.concatenate((firsts + _TAIL, firsts + _HEAD)))
    tails, heads = ends.reshape(2, -1)
    real = labels != NO_EDGE
    if len(stray := np.flatnonzero(~real & (tails != heads))):
        raise CflError(
            f"{place(stray[0])}: 'src' marks one node but is given two; write 'u u src', "
            "or flow for a plain edge"
        )
    site_names, sites = _sites(words, firsts, widths, real & (labels != PLAIN))
    graph = LabelledGraph(
        len(nodes), tails[real], heads[real], labels[real].astype(np.int8), sites[real]
    )
    return NamedGraph(graph, nodes, site_names, origin)


def _labels(words: Words, chosen: Ints, place: Callable[[int], str]) -> Ints:
    spellings, spelling = words.numbered(chosen)
    # In order of first use, so that a message names the first line that is wrong.
    first_uses = np.full(len(spellings), len(chosen))
    np.minimum.at(first_uses, spelling, np.arange(len(chosen)))
    order = first_uses.argsort()
    costs = np.empty(len(order), np.int64)
    costs[order] = meanings([spellings[i] for i in order], lambda i: place(first_uses[order[i]]))
    return costs[spelling]


def _sites(
    words: Words, firsts: Ints, widths: Ints, parentheses: Mask
) -> tuple[Sequence[Hashable], Ints]:
    given = parentheses & (widths > _SITE)
    names, numbers = words.numbered(firsts[given] + _SITE)
    sites = np.zeros(len(firsts), np.int64)
    sites[given] = numbers
    if (missing := parentheses & ~given).any():
        sites[missing] = len(names)
        return [*names, None], sites
    return names, sites
