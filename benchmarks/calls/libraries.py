"""How many of the calls that real libraries make when they run are in the static graph.

    pip install --target FOLDER django flask jinja2 pygments requests rich
    python benchmarks/calls/libraries.py FOLDER [--jarvis COMMAND] [--misses] [LIBRARY...]

Only calls between a library's own functions count. "Edges" is the number of static edges for each
call seen, over the callers that ran.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from graphs import Edges, from_cfl, from_jarvis

HERE = Path(__file__).parent
SCOPES = {
    "rich": "rich",
    "flask": "flask",
    "requests": "requests",
    "django": "django.template",
    "pygments": "pygments",
    "jinja2": "jinja2",
}


def traced(package: Path) -> dict[tuple[str, str], int]:
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "calls.json")
        workload = HERE / "workloads" / f"use_{package.name}.py"
        command = [sys.executable, HERE / "tracing.py", workload, f"{package}/", output]
        subprocess.run(command, check=True, cwd=scratch, stdout=subprocess.DEVNULL)
        return {(caller, callee): line for caller, callee, line in json.loads(output.read_text())}


def inside(edges: Edges, scope: str) -> Edges:
    plain = {
        (re.sub(r"<lambda\d+>", "<lambda>", a), re.sub(r"<lambda\d+>", "<lambda>", b))
        for a, b in edges
    }
    return {edge for edge in plain if all(f"{name}.".startswith(f"{scope}.") for name in edge)}


def score(static: Edges | None, seen: Edges, scope: str) -> str:
    if static is None:
        return "failed | "
    callers = {caller for caller, _ in seen}
    edges = {edge for edge in inside(static, scope) if edge[0] in callers}
    return f"{len(edges & seen) / len(seen):.1%} | {len(edges) / len(seen):.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("libraries", nargs="*", default=list(SCOPES))
    parser.add_argument("--jarvis")
    parser.add_argument("--misses", action="store_true")
    options = parser.parse_intermixed_args()
    root = options.folder.resolve()
    print("| library | calls seen | cfl finds | cfl edges | Jarvis finds | Jarvis edges |")
    print("|---|---|---|---|---|---|")
    for library in options.libraries:
        scope, package = SCOPES[library], root / library
        lines = traced(package)
        seen = inside(set(lines), scope)
        ours, theirs = from_cfl(package, root), "not run | "
        if options.jarvis:
            files = sorted(root.joinpath(*scope.split(".")).rglob("*.py"))
            theirs = score(from_jarvis(options.jarvis, files, root), seen, scope)
        print(f"| {scope} | {len(seen)} | {score(ours, seen, scope)} | {theirs} |", flush=True)
        for caller, callee in sorted(seen - inside(ours, scope)) if options.misses else ():
            print(f"    {caller}:{lines[caller, callee]} -> {callee}")


if __name__ == "__main__":
    main()
