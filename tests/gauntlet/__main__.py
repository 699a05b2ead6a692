"""Random devices, each 1.5 dB over its limit and 1.5 dB under it. Exit status 1 if any outcome is wrong."""

import argparse
import itertools
import re
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from .harness import OVER_DB, RIGHT, attempt, families

SIDES = {"over": OVER_DB, "under": -OVER_DB}


def main() -> int:
    parser = argparse.ArgumentParser("python -m tests.gauntlet", description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="a regular expression for the families' names")
    parser.add_argument("--seeds", nargs=2, type=int, default=(0, 1), metavar=("FIRST", "END"))
    parser.add_argument("--side", choices=SIDES, help="only the unlawful devices, or only the lawful ones")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="a new folder for the declarations and the records")
    parser.add_argument("--list", action="store_true", help="name the families, and run none")
    options = parser.parse_args()
    if not (names := [name for name in families() if re.search(options.pattern, name)]):
        parser.error(f"no family matches {options.pattern}")
    if options.list:
        print("\n".join(names))
        return 0
    counts = Counter()
    for seed, name, side in itertools.product(range(*options.seeds), names, [options.side] if options.side else SIDES):
        with tempfile.TemporaryDirectory() as scratch:
            began_s = time.process_time()
            trial = attempt(name, seed, SIDES[side], (options.keep or Path(scratch)) / f"{name}-{seed}-{side}")
        counts[trial.outcome] += 1
        read = "nothing" if trial.read_db is None else f"{trial.read_db:+.2f} dB"
        took_s = time.process_time() - began_s
        print(f"{name:44} seed {seed:<3}{side:6}{trial.outcome:11} read {read:10}{took_s:5.1f} s", flush=True)
        if trial.outcome != RIGHT:
            again = f"python -m tests.gauntlet '^{name}$' --seeds {seed} {seed + 1} --side {side} --keep DIR"
            print(f"    {trial.detail}\n    {again}", flush=True)
    print(", ".join(f"{outcome}: {count}" for outcome, count in counts.most_common()))
    return int(set(counts) != {RIGHT})


sys.exit(main())
