"""GeoJSON. It is read without GDAL, which would follow a link given as the `crs`."""

import json
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.intake.formats.features import by_field, feature_sheet
from facloc.intake.geography.projection import WGS84
from facloc.intake.limits import check_rows
from facloc.intake.sheet import Sheet

_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, RecursionError, ShapelyError)


def read_geojson(file: str, content: str, most_rows: int | None) -> Sheet:
    check_rows(file, content.count('"Feature"'), most_rows)
    try:
        document = json.loads(content)
        features = _features(document)
        records = [_record(feature) for feature in features]
        shapes = _shapes([feature.get("geometry") for feature in features])
        declared = document.get("crs")
        crs = _crs_name(declared.get("properties", {})) if declared else WGS84
    except _MALFORMED:
        raise InputError(
            text("{file} is not valid GeoJSON. Export it again, or as CSV.", file=file)
        ) from None
    return feature_sheet(file, by_field(records), shapes, crs)


def _features(document: Any) -> Any:
    if document["type"] == "FeatureCollection":
        return document["features"]
    return [
        document
        if document["type"] == "Feature"
        else {"geometry": shape(document).__geo_interface__}
    ]


def _record(feature: Any) -> dict[str, Any]:
    own_id = {"id": feature["id"]} if "id" in feature else {}
    return {**own_id, **(feature.get("properties") or {})}


def _shapes(geometries: list[Any]) -> Any:
    if geometries and all(one and one["type"] == "Point" for one in geometries):
        pairs = [one["coordinates"][:2] for one in geometries]
        if all(len(pair) == 2 for pair in pairs):
            return shapely.points(np.array(pairs, dtype=float))
    return [_shape(geometry) for geometry in geometries]


def _shape(geometry: Any) -> Any:
    """None for a broken one, so that it is reported by its row."""
    try:
        return shape(geometry)
    except _MALFORMED:
        return None


def _crs_name(properties: dict[str, Any]) -> str | None:
    name = properties.get("name") or properties.get("code")
    return None if name is None else str(name)
