"""Time a diagnosis, from a region's name or files to all its figures.

python -m benchmarks.gaps
"""

import time
from collections.abc import Callable
from functools import partial

from benchmarks.data import data_folder
from facloc.core.assumptions import Assumptions
from facloc.core.region import Region
from facloc.core.text import ENGLISH
from facloc.intake.meanings import FileRole
from facloc.intake.source import Source
from facloc.present.files.gaps import as_data
from facloc.present.gaps.diagnosis import Diagnosis
from facloc.regions.cases import built_in_titles, case_titles, load_region
from facloc.regions.own.assemble import assemble
from facloc.regions.own.recipe import Input, Recipe
from facloc.studies.outcome import Dataset


def timed(load: Callable[[], Region], within: float | None = None) -> tuple[float, str]:
    started = time.perf_counter()
    dataset = Dataset(load(), Assumptions())
    headline = as_data(Diagnosis(dataset, ENGLISH, within=within))["headline"]
    return time.perf_counter() - started, headline


def sao_paulo() -> Region:
    files = {FileRole.PLACES: "tracts_2010", FileRole.EXISTING: "clinics"}
    inputs = {
        role: Input(source=Source.at(data_folder() / "geo" / f"sao_paulo_{name}.csv"))
        for role, name in files.items()
    }
    region = assemble(Recipe(inputs=inputs)).region
    assert region is not None
    return region


def main() -> None:
    timed(partial(load_region, "SE", service="dialysis"))  # the imports, and the national tables
    states = {
        name: timed(partial(load_region, name, service="hospital"))
        for name in sorted(built_in_titles().keys() - {"BR", *case_titles()})
    }
    slowest = max(states, key=states.__getitem__)
    for label, target, (seconds, headline) in (
        (f"{slowest}, the slowest of {len(states)} states", 1, states[slowest]),
        ("Brazil", 5, timed(partial(load_region, "BR", service="neonatal-icu"))),
        ("São Paulo's tracts", 5, timed(sao_paulo, within=2)),
    ):
        print(f"{label}: {seconds:.2f} s (target {target} s). {headline}")


if __name__ == "__main__":
    main()
