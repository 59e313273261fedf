"""How much time each linter plugin adds, as a multiple of the time of `cfl check`.

    python benchmarks/linters.py TREE [--jobs N] [--repeat N] [--hosts flake8,pylint,fixit]

TREE is a package or a project. It is copied to a folder of its own, and every run but the one
marked starts with an empty cache. Each host runs with as few checks of its own as it allows, once
without the plugin and once with it. The fastest of the repeats counts.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

_FINDING = re.compile(r"^\S+[:@]\d+:\d+.*?\bCFL\d{3} ", re.MULTILINE)


def commands(jobs: int) -> dict[str, tuple[list[str], list[str]]]:
    """Each host's command without the plugin, and with it."""
    flake8 = ["flake8", f"--jobs={jobs}", "--isolated", "--select=CFL"]
    pylint = ["pylint", f"--jobs={jobs}", "--persistent=n", "--disable=all", "--enable=W0104"]
    one_rule = "fixit.rules:NoStaticIfCondition"
    return {
        "flake8": (flake8, [*flake8, "--enable-extensions=CFL"]),
        "pylint": (pylint, [*pylint, "--load-plugins=cfl_analysis.linters.pylint", "--enable=cfl"]),
        "fixit": (
            ["fixit", "--rules", one_rule, "lint"],
            ["fixit", "--rules", f"{one_rule},cfl_analysis.linters.fixit", "lint"],
        ),
    }


def measure(command: list[str], tree: Path, repeat: int, cold: bool = True) -> tuple[float, int]:
    """The seconds of the fastest run, and the number of findings."""
    cache, times, output = tree.parent / ".cache", [], ""
    for _ in range(repeat):
        if cold:
            shutil.rmtree(cache, ignore_errors=True)
        start = time.perf_counter()
        done = subprocess.run(
            [sys.executable, "-m", *command, tree.name],
            cwd=tree.parent,
            env=os.environ | {"CFL_CACHE_DIR": str(cache)},
            capture_output=True,
            encoding="utf-8",
        )
        times.append(time.perf_counter() - start)
        output = done.stdout + done.stderr
        if re.search(r"^(Traceback|cfl: error|.*No module named \w+$)|: CFL000 ", output, re.M):
            sys.exit(f"{' '.join(command)} failed:\n{output[-2000:]}")
    return min(times), len(_FINDING.findall(output))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tree", type=Path)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--repeat", type=int, default=1)
    parser.add_argument("--hosts", default="flake8,pylint,fixit")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(shutil.copytree(options.tree, Path(folder) / options.tree.resolve().name))
        alone, count = measure(["cfl_analysis", "check"], tree, options.repeat)
        again, _ = measure(["cfl_analysis", "check"], tree, options.repeat, cold=False)
        print(f"cfl check: {alone:.2f} s, {count} findings; unchanged tree: {again:.2f} s\n")
        print("| host | alone, s | with the plugin, s | added / `cfl check` | findings |")
        print("|---|---|---|---|---|")
        for host in options.hosts.split(","):
            plain, plugged = commands(options.jobs)[host]
            before, _ = measure(plain, tree, options.repeat)
            after, count = measure(plugged, tree, options.repeat)
            ratio = (after - before) / alone
            print(f"| {host} | {before:.2f} | {after:.2f} | {ratio:.2f} | {count} |", flush=True)


if __name__ == "__main__":
    main()
