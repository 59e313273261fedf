"""The share of real flows found, and of reports that are false, in random programs.

    python benchmarks/generated.py [--programs N] [--first SEED] [--keep FOLDER] [--open-ended]

The generator is the tests' own. What is real comes from running each program.
"""

import argparse
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.flows.comparison import Comparison


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=1000)
    parser.add_argument("--first", type=int, default=10_000)
    parser.add_argument("--keep", type=Path, help="an empty folder in which to leave the programs")
    parser.add_argument(
        "--open-ended", action="store_true", help="also check forward and backward queries"
    )
    options = parser.parse_args()
    real_count = found = reports = 0
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(options.first, options.first + options.programs):
            compared = Comparison(seed, Path(options.keep or scratch, str(seed)))
            real, reported = compared.real, compared.reported
            if options.open_ended and not compared.forward() == compared.backward() == reported:
                print(f"seed {seed}: a query with an open end disagrees")
            real_count += len(real)
            found += len(real & reported)
            reports += len(reported)
            if real != reported:
                print(f"seed {seed}: missed {real - reported}, false {reported - real}")
    print(f"{options.programs} programs, {real_count} real flows, {reports} reports")
    print(f"found {found / real_count:.2%}, false {1 - found / reports:.2%}")


if __name__ == "__main__":
    main()
