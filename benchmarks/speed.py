"""Prints every speed beside its bound, for docs/performance.md: python -m benchmarks.speed [PART ...]"""

import importlib
import logging
import sys

PARTS = ("maths", "plans", "backtests", "long_view", "reading", "transactions", "screens", "scale", "clients")

if __name__ == "__main__":
    logging.disable(logging.WARNING)
    print("| Work | Against | Ours | Theirs | Ratio | At most |\n| --- | --- | --- | --- | --- | --- |")
    for part in sys.argv[1:] or PARTS:
        for row in importlib.import_module(f"benchmarks.{part}").rows():
            print(row, flush=True)
