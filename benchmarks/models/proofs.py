"""The p-median on TSPLIB's drilling grids, whose ties and symmetries make proofs hard."""

from collections.abc import Iterator
from functools import partial

from benchmarks import tsplib
from benchmarks.data import data_folder
from benchmarks.models.case import Case
from facloc import PMedian

GRIDS = ("u1060", "fl1400", "u1432", "u1817", "d2103", "pcb3038", "fl3795")
COUNTS = (100, 150, 200, 300)


def cases() -> Iterator[Case]:
    folder = data_folder() / "benchmarks" / "tsplib"
    published = tsplib.published_values(folder)
    for name in GRIDS:
        for p in COUNTS:
            yield Case(
                name=f"{name} p-median, p = {p}",
                problem=partial(tsplib.read_points, folder / f"{name}.tsp"),
                model=PMedian(p=p),
                seconds=30,
                published=published.get((name, p)),
                gap=0,
            )
