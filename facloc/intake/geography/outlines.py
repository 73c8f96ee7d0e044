"""The outlines of places, from GeoJSON."""

import json
from pathlib import Path
from typing import Any

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.intake.formats.encodings import read_text


def read_outlines(path: Path) -> dict[str, Any]:
    """The coordinates of each feature as a MultiPolygon, by its `id` property."""
    content = read_text(path)
    try:
        outlines: dict[str, Any] = {}
        for feature in json.loads(content)["features"]:
            kind, coordinates = feature["geometry"]["type"], feature["geometry"]["coordinates"]
            polygons = {"Polygon": [coordinates], "MultiPolygon": coordinates}[kind]
            outlines.setdefault(str(feature["properties"]["id"]), []).extend(
                [[point[:2] for point in ring] for ring in polygon] for polygon in polygons
            )
    except (ValueError, LookupError, TypeError):
        raise InputError(
            text(
                "{file} is not a GeoJSON collection of areas. Give each feature a polygon and "
                "the property id.",
                file=path.name,
            )
        ) from None
    return outlines
