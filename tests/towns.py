"""A small region whose answers can be worked out by hand, and whose names are hard to show.

Seven towns lie along one road, at the km in `KM`. An island has no road and no site.
"""

import csv
import itertools

import numpy as np

from facloc import PMedian, solve
from facloc.core.assumptions import Assumptions
from facloc.regions.build import problem_for
from facloc.regions.cases import load_region
from facloc.studies.outcome import Outcome
from facloc.studies.scenario import Scenario, Setup

HOSTILE = ("Olho d'Água", "a`b", "${1+1}", "{{ 7*7 }}", "</script>", "*x*", "=1+1")
IDS = ("01", "02", "03", "04", "05", "06", "07")
KM = (0, 10, 25, 45, 70, 100, 135)
PEOPLE = (100, 50, 20, 10, 300, 40, 200)
DESCRIPTION = """
[about]
title = { en = "Towns <b>&</b> :red[roads]" }
places = { en = "Towns" }
today = { en = "today" }
summary = { en = "Made up." }
caution = { en = "Made up." }
[demands.people]
label = { en = "Everyone" }
unit = { en = "people" }
[groups.side]
label = { en = "Side" }
[links.road]
label = { en = "Road" }
detour = 1
"""


def write_table(path, header, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def write_case(folder, points, people, links, today, sites=None):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "case.toml").write_text(DESCRIPTION, encoding="utf-8")
    places = [
        (*point, count, "west" if row < 4 else "east", 28.27)
        for row, (point, count) in enumerate(zip(points, people, strict=True))
    ]
    write_table(folder / "places.csv", "id name lat lon people side area_km2", places)
    write_table(folder / "sites.csv", "id name lat lon", sites or points)
    write_table(folder / "links.csv", "start end km kind", [(*link, "road") for link in links])
    write_table(folder / "units.csv", "site name", [(site, f"Unit {site}") for site in today])
    return folder


def write_towns(folder, *, island=False):
    """Today's sites are in the first two towns."""
    towns = [
        (key, name, -20.5, round(-41.5 + km / 100, 2))
        for key, name, km in zip(IDS, HOSTILE, KM, strict=True)
    ]
    links = [(IDS[at], IDS[at + 1], KM[at + 1] - KM[at]) for at in range(6)]
    points = towns + [("08", "Ilha", -20.9, -40.5)] * island
    return write_case(folder, points, PEOPLE + (77,) * island, links, IDS[:2], sites=towns)


def write_levels(folder):
    """The towns, with a unit of each level: 1 in the first town, 2 in the fourth, 3 in the last."""
    units = [
        ("01", "Post", 1, ""),
        ("04", "Home", 2, 0),
        ("07", "Clinic", 3, 2),
        ("07", "Annex", 1, ""),
    ]
    write_table(write_towns(folder) / "units.csv", "site name level beds", units)
    return folder


def write_maze(folder, side=28):
    """A grid of equal streets and equal towns: its many ties make a proof take minutes."""
    cells = list(itertools.product(range(side), repeat=2))
    points = [(f"{x}-{y}", f"Corner {x}-{y}", -20.5 + y / 100, -41.5 + x / 100) for x, y in cells]
    links = [
        (f"{x}-{y}", f"{x + right}-{y + up}", 1)
        for (x, y), (right, up) in itertools.product(cells, [(0, 1), (1, 0)])
        if max(x + right, y + up) < side
    ]
    return write_case(folder, points, np.ones(len(cells), dtype=int), links, ["0-0"])


MAZE_MODEL = PMedian(p=45)


def solved(folder, model, name="Plan", *, notes="", store=None, **assumed):
    """An outcome that is ready to be saved."""
    region, assumptions = load_region(folder), Assumptions(**assumed)
    if store is not None:
        store.blobs.put_region(region)
    scenario = Scenario(
        setup=Setup(region=region.digest, assumptions=assumptions, model=model),
        result=solve(problem_for(region, assumptions), model),
    )
    return Outcome.of(Outcome.of(scenario, region).to_save(name, notes), region)
