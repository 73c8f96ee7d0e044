"""A region from a folder of plain files; docs/data.md describes them."""

import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic import Field

from facloc.core.errors import InputError, raise_if_any
from facloc.core.region import About, LinkKind, Region, Words
from facloc.core.text import Text, text
from facloc.core.value import Value
from facloc.intake import schema
from facloc.intake.formats.encodings import read_text
from facloc.intake.geography.outlines import read_outlines
from facloc.intake.table import read_table

DESCRIPTION = "case.toml"


class Description(Value):
    """The content of `case.toml`. Demands and groups are keyed by their column of places."""

    about: About
    demands: dict[str, dict[str, Words]] = Field(min_length=1)
    groups: dict[str, dict[str, Words]] = Field(default_factory=dict)
    links: dict[str, LinkKind]
    levels: tuple[Words, ...] = ()
    suggested_sites: int | None = None
    periods: tuple[str, ...] = ()


def read_description(folder: Path) -> Description:
    try:
        return Description.parse(tomllib.loads(read_text(folder / DESCRIPTION)))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            text(
                "{file} is not valid TOML ({reason}). Correct that line.",
                file=DESCRIPTION,
                reason=str(error),
            )
        ) from None


def read_region(folder: Path) -> Region:
    description = read_description(folder)
    faults: list[Text] = []

    def table(name: str, columns: Sequence[schema.ColumnSpec], *, required: bool = False) -> Any:
        if not required and not (folder / name).exists():
            return {}
        try:
            return read_table(folder / name, columns)
        except InputError as error:
            faults.extend(error.faults)
            return {}

    place_columns = [
        *schema.PLACES,
        *(schema.ColumnSpec(name, limits=schema.NOT_NEGATIVE) for name in description.demands),
        *(schema.ColumnSpec(name) for name in description.groups),
    ]
    places = table("places.csv", place_columns, required=True)
    sites = table("sites.csv", schema.SITES)
    units = table("units.csv", schema.UNITS)
    junctions = table("junctions.csv", schema.JUNCTIONS)
    links = table("links.csv", schema.LINKS, required=True)
    raise_if_any(faults)

    def with_values(labels: dict[str, dict[str, Words]]) -> dict[str, Any]:
        return {name: {**words, "values": places[name]} for name, words in labels.items()}

    def areas(name: str) -> dict[str, Any]:
        return read_outlines(folder / name) if (folder / name).exists() else {}

    return Region.parse(
        {
            "about": description.about,
            "places": {column.name: places.get(column.name) for column in schema.PLACES},
            "sites": sites or {name: places[name] for name in ("id", "name", "lat", "lon")},
            "units": units,
            "demands": with_values(description.demands),
            "groups": with_values(description.groups),
            "roads": {"junctions": junctions, "links": links, "kinds": description.links},
            "outlines": areas("outlines.geojson"),
            "boundary": [part for area in areas("boundary.geojson").values() for part in area],
            "levels": description.levels,
            "suggested_sites": description.suggested_sites,
            "periods": description.periods,
        }
    )
