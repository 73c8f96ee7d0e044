"""A state's roads and boat links, cut from the national network, and what to know about them."""

import csv
import tomllib
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from facloc.core.region import Roads, Words
from facloc.core.resources import GEO_DATA

FOLDER = GEO_DATA / "brazil"
FEWEST_PAIRS = 20  # a mean of fewer errors says little

_ALL = "BR"
_RIVER_STATES = ("AC", "AM", "AP", "PA")


def state_roads(code: str, place_ids: Iterable[str]) -> Roads:
    """The links in and near a state, or "BR", and all others on its shortest paths in either unit.

    Seats that are not among `place_ids` become junctions.
    """
    points = [row for row in _rows("junctions.csv") if code == _ALL or code in row[-1]]
    kept, places = {row[0] for row in points}, set(place_ids)
    links = [row for row in _rows("links.csv") if row[0] in kept and row[1] in kept]
    used = {end for row in links for end in row[:2]} - places
    junctions = [row for row in points if row[0] in used]
    kinds = {row[-1] for row in links}
    return Roads.parse(
        {
            "junctions": _columns(junctions, id=str, name=str, lat=float, lon=float),
            "links": _columns(links, start=str, end=str, km=float, minutes=float, kind=str),
            "kinds": {name: kind for name, kind in _wording()["links"].items() if name in kinds},
        }
    )


def travel_caveats(code: str) -> tuple[Words, tuple[Words, ...], tuple[Words, ...]]:
    """The caution for beside a headline, the caveats and the sources."""
    words = _wording()
    caveats = [words["caveats"]["method"], *_errors(code)]
    if code in (*_RIVER_STATES, _ALL):
        caveats.append(words["caveats"]["rivers"])
    if code in ("PE", _ALL):
        caveats.append(words["caveats"]["noronha"])
    caution = words["caution_rivers" if code in _RIVER_STATES else "caution"]
    return caution, tuple(caveats), tuple(words["sources"])


def _errors(code: str) -> Iterator[Words]:
    row = next(row for row in _rows("errors.csv") if row[0] == code)
    for name, (count, km, minutes) in (("error", row[1:4]), ("short_error", row[4:7])):
        if int(count) < FEWEST_PAIRS:
            yield _wording()["caveats"][f"no_{name}"]
            return
        figures = {"km": f"{float(km):.1%}", "minutes": f"{float(minutes):.1%}"}
        figures["pairs"] = f"{int(count):,}"
        swapped = {key: one.translate(str.maketrans(",.", ".,")) for key, one in figures.items()}
        words = _wording()["caveats"][name]
        yield {"en": words["en"].format(**figures), "pt": words["pt"].format(**swapped)}


def _columns(rows: list[list[str]], **types: type) -> dict[str, tuple[Any, ...]]:
    return {
        name: tuple(convert(row[column]) for row in rows)
        for column, (name, convert) in enumerate(types.items())
    }


@cache
def _rows(name: str) -> list[list[str]]:
    with (FOLDER / name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]


@cache
def _wording() -> dict[str, Any]:
    return tomllib.loads((FOLDER / "travel.toml").read_text(encoding="utf-8"))
