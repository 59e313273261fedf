"""Programs in which a line that ends in a rule's id must be reported, and no other."""

import re
import warnings

import cfl_analysis as cfl


def reported_and_marked(tree, program, **options):
    """Two lists of lines, each with its rule, that must be equal."""
    tree({"app.py": program})
    lines = program.splitlines()
    findings = cfl.check(**options)
    reported = [(f.location.line, lines[f.location.line - 1], f.rule) for f in findings]
    marked = [
        (number, line, line[-6:])
        for number, line in enumerate(lines, 1)
        if re.search(r"# CFL\d+$", line)
    ]
    return reported, marked


def assert_marked(tree, program, **options):
    """Also that just the lines which end in `# doubtful` are doubtful. Gives the marked lines."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*doubtful")
        reported, marked = reported_and_marked(tree, program, **options)
    assert reported == marked, (reported, marked)
    found = [f.location.line for f in cfl.check(doubtful=True) if "; doubtful: " in f.message]
    lines = enumerate(program.splitlines(), 1)
    doubtful = [number for number, line in lines if line.endswith("# doubtful")]
    assert found == doubtful, (found, doubtful)
    return [line for line, _, _ in marked]
