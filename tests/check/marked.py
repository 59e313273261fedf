"""Programs in which a line that ends in a rule's id must be reported, and no other."""

import re

import cfl_analysis as cfl


def reported_and_marked(tree, program, **options):
    """Two lists of lines, each with its rule, that must be equal."""
    tree({"app.py": program})
    return _compared(cfl.check(**options), program)


def _compared(findings, program):
    lines = program.splitlines()
    reported = [(f.location.line, lines[f.location.line - 1], f.rule) for f in findings]
    marked = [
        (number, line, line[-6:])
        for number, line in enumerate(lines, 1)
        if re.search(r"# CFL\d+$", line)
    ]
    return reported, marked


def assert_marked(tree, program, **options):
    """Also that just the lines which end in `# doubtful` are doubtful."""
    tree({"app.py": program})
    findings = cfl.check(doubtful=True, **options)
    reported, marked = _compared([f for f in findings if "; doubtful: " not in f.message], program)
    assert reported == marked, (reported, marked)
    found = [f.location.line for f in findings if "; doubtful: " in f.message]
    lines = enumerate(program.splitlines(), 1)
    doubtful = [number for number, line in lines if line.endswith("# doubtful")]
    assert found == doubtful, (found, doubtful)
