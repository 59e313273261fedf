"""Compares what a generated program really does with what is reported of it."""

from tests.flows.generator import generate
from tests.flows.marked import analyse, run


def compare(seed, folder):
    """The real and the reported pairs of a source's label and a sink's line."""
    folder.mkdir()
    for name, text in generate(seed).items():
        (folder / name).write_text(text)
    real = {(label, line) for (_, line), labels in run(folder, "main").items() for label in labels}
    reported = {(flow.source.text.split("'")[1], flow.sink.line) for flow in analyse(folder)}
    return real, reported
