"""Compares what a generated program really does with what is reported of it."""

import re

import cfl_analysis as cfl
from tests.flows.generator import generate
from tests.flows.marked import run, where

SOURCES, SINKS = "call:marks.source", "arg:marks.sink"


class Comparison:
    """Each set holds pairs of a source's label and a sink's file and line."""

    def __init__(self, seed, folder):
        folder.mkdir()
        files = generate(seed)
        for name, text in files.items():
            (folder / name).write_text(text)
        self._lines = {name: text.split("\n") for name, text in files.items()}
        self._program = cfl.analyze(folder, jobs=1)
        assert not self._program.skipped, self._program.skipped
        self.real = {(label, at) for at, labels in run(folder, "main").items() for label in labels}
        self.reported = self._pairs(SOURCES, SINKS)

    def forward(self):
        return self._pairs(SOURCES)

    def backward(self):
        return self._pairs(sinks=SINKS)

    def _pairs(self, *ends, **named):
        return {
            (found[1], where(flow.sink))
            for flow in self._program.flows(*ends, **named)
            if (found := re.fullmatch(r"source\('(\d+)'\)", flow.source.text))
            and self._is_sink(*where(flow.sink))
        }

    def _is_sink(self, name, line):
        return self._lines[name][line - 1].lstrip().startswith("sink(")
