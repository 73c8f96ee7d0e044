"""Measure areas, and write them as compact GeoJSON, one feature a line."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import shapely

EQUAL_AREA = "ESRI:102033"  # Albers, for South America
FINE_GRID = 1e-4  # in degrees: about 10 m


def area_km2(outlines: Any) -> Any:
    return (outlines.to_crs(EQUAL_AREA).area / 1e6).round(1)


def write_areas(path: Path, areas: Mapping[str, Any], grid: float = FINE_GRID) -> None:
    features = [
        {
            "type": "Feature",
            "properties": {"id": place},
            "geometry": shapely.geometry.mapping(
                shapely.orient_polygons(shapely.set_precision(area, grid))  # as RFC 7946 asks
            ),
        }
        for place, area in areas.items()
    ]
    lines = ",\n".join(json.dumps(feature, separators=(",", ":")) for feature in features)
    path.write_text(f'{{"type":"FeatureCollection","features":[\n{lines}\n]}}\n', encoding="utf-8")
