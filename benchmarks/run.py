"""Runs the benchmarks, or those named, and prints a table: `python benchmarks/run.py [energy ...]`."""

import importlib
import sys
from pathlib import Path

import headrace.addin  # noqa: F401  Before numpy, which then runs on one thread, as in the product.


def main(wanted: list[str]) -> int:
    names = wanted or sorted(path.stem[6:] for path in Path(__file__).parent.glob("bench_*.py"))
    print("| Job | Headrace | Peer | Target | Met |\n|---|---|---|---|---|")
    missed = 0
    for name in names:
        for result in importlib.import_module(f"bench_{name}").run():
            print("| " + " | ".join([*result[:4], "yes" if result.met else "**no**"]) + " |", flush=True)
            missed += not result.met
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
