"""Each Brazilian state, and all Brazil, as a region cut from the national tables."""

import csv
import json
import math
import re
import tomllib
from collections.abc import Collection, Mapping
from functools import cache, lru_cache
from pathlib import Path
from types import MappingProxyType
from typing import Any

from facloc.core.brazil import STATE_CODES
from facloc.core.errors import InputError
from facloc.core.region import About, Region, Words
from facloc.core.resources import GEO_DATA
from facloc.core.text import LANGUAGES, text
from facloc.intake.join import Gazetteer
from facloc.intake.schema import plain
from facloc.regions.services import supply_table
from facloc.regions.state_roads import state_roads, travel_caveats

BRAZIL = "BR"
STATES = dict(sorted(STATE_CODES.values(), key=lambda state: plain(state[1])))
FOLDERS = GEO_DATA / "brazil"
MUNICIPALITIES = FOLDERS / "municipalities.csv"
OUTLINES, COARSE_OUTLINES = FOLDERS / "outlines.geojson", FOLDERS / "outlines-coarse.geojson"
SURROUNDINGS = FOLDERS / "surroundings.geojson"

_ID = re.compile(r'"id":"(\d{7})"')
_CODE_OF = dict.fromkeys(("br", "brasil", "brazil"), BRAZIL) | {
    plain(spelling): code
    for number, (code, name) in STATE_CODES.items()
    for spelling in (number, code, name)
}


def state_title(code: str) -> Words:
    code = _abbreviation(code)
    if code == BRAZIL:
        return {"en": "Brazil", "pt": "Brasil"}
    return {"en": STATES[code], "pt": STATES[code]}


def load_state(code: str) -> Region:
    """A state by its abbreviation, its name or its IBGE number; or "BR" for all Brazil."""
    return _cut(_abbreviation(code))


@cache
def municipalities() -> Mapping[str, str]:
    """The name of every built-in municipality, by its seven-digit IBGE code."""
    return MappingProxyType({row["id"]: row["name"] for row in _rows(BRAZIL)})


@cache
def national_column(name: str) -> Mapping[str, float]:
    """A built-in demand by municipality; empty for any other name."""
    if name not in _wording()["demands"]:
        return {}
    return MappingProxyType({row["id"]: float(row[name]) for row in _rows(BRAZIL)})


def gazetteer_of(places: Mapping[str, str], names: Mapping[str, str] | None = None) -> Gazetteer:
    """Of `names`, or else of the places. It knows all Brazil if those are municipalities."""
    is_brazilian = all(len(place) == 7 and place.isdigit() for place in places) and any(
        place in municipalities() for place in places
    )
    names = names or places
    return _in_brazil(tuple(names.items())) if is_brazilian else Gazetteer(names)


@lru_cache(maxsize=4)
def _in_brazil(names: tuple[tuple[str, str], ...]) -> Gazetteer:
    """Kept, since indexing the country's names takes longer than joining most files."""
    return Gazetteer(dict(names), municipalities())


def municipalities_near(lat: float, lon: float, degrees: float) -> list[tuple[str, Any]]:
    """The name and outline of each municipality whose seat is within so many degrees."""
    names = {
        row["id"]: row["name"]
        for row in _rows(BRAZIL)
        if math.hypot(float(row["lat"]) - lat, float(row["lon"]) - lon) < degrees
    }
    return [(names[place], outline) for place, outline in _outlines(OUTLINES, names).items()]


def _rows(code: str) -> list[dict[str, str]]:
    with MUNICIPALITIES.open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file) if code in (row["uf"], BRAZIL)]


def _wording() -> dict[str, Any]:
    return tomllib.loads((FOLDERS / "brazil.toml").read_text(encoding="utf-8"))


@cache
def _cut(code: str) -> Region:
    wording = _wording()
    rows = _rows(code)
    columns: dict[str, list[Any]] = {name: [row[name] or None for row in rows] for name in rows[0]}
    if code == BRAZIL:  # names repeat from one state to another
        for name in {"name", *wording["groups"]} - {"state"}:
            columns[name] = [f"{row[name]} ({row['uf']})" for row in rows]
    columns["state"] = [STATES[state] for state in columns["uf"]]
    columns |= {
        name: [supply[place] for place in columns["id"]] for name, supply in supply_table().items()
    }
    points = {name: columns[name] for name in ("id", "name", "lat", "lon")}
    outlines = _outlines(COARSE_OUTLINES if code == BRAZIL else OUTLINES, set(columns["id"]))
    names = zip(columns["id"], columns["name"], strict=True)
    newer = [name for place, name in names if place not in outlines]
    by_place = {
        table: {name: words | {"values": columns[name]} for name, words in wording[table].items()}
        for table in ("demands", "groups", "values")
    }
    return Region.parse(
        {
            "about": _about(code, wording, len(rows), newer),
            "places": points | {"area_km2": columns["area_km2"]},
            "sites": points,
            "roads": state_roads(code, columns["id"]),
            "outlines": outlines,
            # The root grows as regional services do: 4 sites in Roraima, 29 in Minas Gerais.
            "suggested_sites": round(math.sqrt(len(rows))),
            **by_place,
        }
    )


def _outlines(source: Path, places: Collection[str]) -> dict[str, Any]:
    """The files have a feature a line, so that only a state's own need be parsed."""
    outlines = {}
    with source.open(encoding="utf-8") as file:
        for line in file:
            if (place := _ID.search(line)) and place[1] in places:
                shape = json.loads(line.rstrip(",\n"))["geometry"]
                is_single = shape["type"] == "Polygon"
                outlines[place[1]] = [shape["coordinates"]] if is_single else shape["coordinates"]
    return outlines


def _about(code: str, wording: Mapping[str, Any], count: int, newer: list[str]) -> About:
    title = state_title(code)

    def filled(words: Words) -> Words:
        return {
            tag: words[tag].format(
                state=language.pick(title), count=language.number(count), newer=", ".join(newer)
            )
            for tag, language in LANGUAGES.items()
        }

    caution, of_travel, sources = travel_caveats(code)
    caveats = [one for one in wording["caveats"] if code in (*one.get("states", STATES), BRAZIL)]
    return About(
        title=title,
        places=wording["about"]["places"],
        summary=filled(wording["about"]["summary"]),
        caution=caution,
        caveats=(*of_travel, *map(filled, caveats)),
        sources=(*wording["sources"], *sources),
    )


def _abbreviation(spelling: str) -> str:
    if code := _CODE_OF.get(plain(str(spelling))):
        return code
    raise InputError(
        text(
            "There is no state called {state}. Choose from {known}, or BR for all Brazil.",
            state=str(spelling),
            known=", ".join(sorted(STATES)),
        )
    )
