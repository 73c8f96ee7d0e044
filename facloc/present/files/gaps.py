"""A diagnosis as a workbook, CSV, GeoJSON or JSON."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from facloc.core.columns import Attribute
from facloc.present.credits import credits_of
from facloc.present.files import gis, spreadsheets
from facloc.present.files.exports import EXPORTS, Export
from facloc.present.gaps import tables
from facloc.present.gaps.diagnosis import Diagnosis
from facloc.present.record import record_as_data, record_lines
from facloc.present.table import Column, Table
from facloc.regions.need_values import need_as_data


def records(table: Table) -> list[dict[str, Any]]:
    """Under keys that are the same in every language."""
    columns = {one.key: one.cells() for one in table.columns if isinstance(one, Attribute)}
    return [
        {key: value for key, (value, _) in zip(columns, row, strict=True)}
        for row in zip(*columns.values(), strict=True)
    ]


def _premises(diagnosis: Diagnosis) -> list[str]:
    tr, region = diagnosis.tr, diagnosis.region
    caveats = [*record_lines(region, tr), *map(tr.pick, region.about.caveats)]
    lines = [*diagnosis.premises(), diagnosis.caution(), *caveats, *credits_of(region, tr)]
    return [line for line in lines if line]


def _totals(diagnosis: Diagnosis) -> Table:
    return Table(diagnosis.tr("Summary"), *tables.whole(diagnosis, diagnosis.today).values())


def as_data(diagnosis: Diagnosis) -> dict[str, Any]:
    gaps, income = diagnosis.today, tables.by_income(diagnosis)
    return {
        "headline": " ".join(diagnosis.headline()).strip(),
        "within": gaps.within,
        "travel_unit": gaps.problem.travel_unit,
        "decay": gaps.decay,
        "supply_unit": diagnosis.unit,
        "per_head_base": diagnosis.base,
        "need": need_as_data(diagnosis.region, diagnosis.need),
        "assumptions": _premises(diagnosis),
        "read": record_as_data(diagnosis.region),
        "totals": records(_totals(diagnosis))[0],
        "groups": {
            name: records(tables.by_group(diagnosis, name)) for name in diagnosis.region.groups
        },
        "income": records(income[0]) if income else None,
        "places": records(tables.by_place(diagnosis)),
    }


def workbook(diagnosis: Diagnosis) -> bytes:
    tr, income = diagnosis.tr, tables.by_income(diagnosis)
    lines = [" ".join(diagnosis.headline()).strip(), *_premises(diagnosis)]
    return spreadsheets.as_workbook(
        [
            _totals(diagnosis),
            *(tables.by_group(diagnosis, name) for name in diagnosis.region.groups),
            *(income[:1] if income else ()),
            tables.by_place(diagnosis),
            Table(tr("Assumptions"), Column(tr("Detail"), [*lines, *(income or ())[1:]])),
        ]
    )


def geojson(diagnosis: Diagnosis) -> bytes:
    features = [
        gis.feature(place, *gis.place_shape(diagnosis.region, place["code"]))
        for place in records(tables.by_place(diagnosis))
    ]
    collection = {
        "type": "FeatureCollection",
        "attribution": " ".join(credits_of(diagnosis.region, diagnosis.tr)),
        "assumptions": diagnosis.premises(),
        "per_head_base": diagnosis.base,
        "features": features,
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


class File(NamedTuple):
    """It has the label, the ending and the media type of a comparison's export of that `kind`."""

    kind: Export
    write: Callable[[Diagnosis], bytes]


FILES = {
    "xlsx": File(EXPORTS["xlsx"], workbook),
    "csv": File(EXPORTS["csv"], lambda one: spreadsheets.as_csv(tables.by_place(one), one.tr)),
    "geojson": File(EXPORTS["geojson"], geojson),
}
