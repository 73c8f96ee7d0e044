"""The p-median's speed targets in one run; it needs the extra `benchmarks`.

python -m benchmarks.speed [PART ...]
"""

import multiprocessing
import sys

from benchmarks.speed.parts import PARTS, run


def main(parts: list[str]) -> int:
    if unknown := set(parts) - set(PARTS):
        raise SystemExit(f"There is no part {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
    failed = False
    for part in parts or PARTS:
        # A process each, so that a peak of memory is that part's own.
        process = multiprocessing.get_context("spawn").Process(target=run, args=(part,))
        process.start()
        process.join()
        failed |= process.exitcode != 0
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
