"""Programs in which a line that ends in a rule's id must be reported, and no other."""

import re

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
