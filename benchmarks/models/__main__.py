"""Every model on three regions, then the published sets. It exits with 1 if a target is missed.

python -m benchmarks.models [PART ...] [--only TEXT] [--seconds N] [--peers]
"""

import argparse
import importlib
import multiprocessing
import pkgutil
from dataclasses import replace
from pathlib import Path

from benchmarks.models.case import HEADER, Case
from facloc import Model
from facloc.models.registry import compile_kernels

PARTS = [
    module.name
    for module in pkgutil.iter_modules([str(Path(__file__).parent)])
    if module.name not in ("__main__", "case", "peers")
]


def _run(case: Case, with_peer: bool) -> None:
    raise SystemExit(not case.run(with_peer=with_peer))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--only", default="", help="cases with this text in their name")
    parser.add_argument("--seconds", type=float, help="one time limit for every case")
    parser.add_argument("--peers", action="store_true", help="run spopt or HiGHS beside facloc")
    asked = parser.parse_args()
    if unknown := set(asked.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(unknown)}; choose from {', '.join(PARTS)}")
    failed = False
    for part in asked.parts or PARTS:
        print(f"\n## {part}\n{HEADER}", flush=True)
        cases = importlib.import_module(f"benchmarks.models.{part}").cases()
        for case in (one for one in cases if asked.only in one.name):
            case = case if asked.seconds is None else replace(case, seconds=asked.seconds)
            case.model.warm_up() if isinstance(case.model, Model) else compile_kernels()
            # A process each, so that a peak of memory is that case's own.
            process = multiprocessing.get_context("fork").Process(
                target=_run, args=(case, asked.peers)
            )
            process.start()
            process.join()
            failed |= process.exitcode != 0
    return int(failed)


if __name__ == "__main__":
    raise SystemExit(main())
