"""How many of PyCG's micro-benchmarks come out exactly, beside Jarvis.

    python benchmarks/calls/micro.py SNIPPETS [--jarvis COMMAND]

SNIPPETS is ``micro-benchmark/snippets`` in a clone of https://github.com/vitsalis/PyCG, whose
authors wrote the expected graphs. COMMAND is ``jarviscg`` from PyPI.
"""

import argparse
import json
from pathlib import Path

from graphs import edges_of, from_cfl, from_jarvis


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("snippets", type=Path)
    parser.add_argument("--jarvis")
    options = parser.parse_args()
    cases = sorted(path.parent for path in options.snippets.resolve().glob("*/*/callgraph.json"))
    ours = theirs = 0
    for case in cases:
        expected = edges_of(json.loads((case / "callgraph.json").read_text()))
        found = from_cfl(case, root=case)
        ours += found == expected
        if found != expected:
            print(f"{case.parent.name}/{case.name}")
            print(f"  missing {sorted(expected - found)}\n  extra {sorted(found - expected)}")
        if options.jarvis:
            theirs += from_jarvis(options.jarvis, [case / "main.py"], case) == expected
    print(f"cfl: {ours} of {len(cases)} exact")
    if options.jarvis:
        print(f"jarviscg: {theirs} of {len(cases)} exact")


if __name__ == "__main__":
    main()
