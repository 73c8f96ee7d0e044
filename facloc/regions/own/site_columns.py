"""Groups and values from a file of sites, or of today's facilities."""

from collections.abc import Mapping

import numpy as np

from facloc.core.text import text
from facloc.intake.meanings import FileRole
from facloc.intake.schema import plain
from facloc.regions.own.builder import RegionBuilder, SiteColumn
from facloc.regions.own.places import key_called
from facloc.regions.own.reading import TableReader
from facloc.regions.own.spare_columns import keep_for_sites


def add_site_columns(builder: RegionBuilder, file: TableReader, rows: Mapping[int, str]) -> None:
    """`rows` gives each row's site. A column called like one of the places' is the same column."""
    for header in file.headers("groups"):
        key, cells = key_called(header, builder.groups), file.sheet.texts(header)
        labels = {site: cells[row] for row, site in rows.items() if cells[row]}
        if key in builder.groups:
            labels = _as_the_places_have_them(file, header, labels, builder.groups[key].values)
        builder.site_groups.setdefault(key, SiteColumn({"en": header}, {})).cells.update(labels)
    for header in file.headers("values"):
        numbers = file.numbers(header, list(rows), (-np.inf, np.inf)).values
        known = {
            site: float(numbers[row]) for row, site in rows.items() if np.isfinite(numbers[row])
        }
        label = {"en": f"{header.replace('_', ' ')} ({file.sheet.file})"}
        builder.site_values[key_called(header, builder.values)] = SiteColumn(label, known)
    if file.role is FileRole.SITES:
        keep_for_sites(builder, file, rows)


def _as_the_places_have_them(
    file: TableReader, header: str, labels: Mapping[str, str], known: tuple[str, ...]
) -> dict[str, str]:
    """A label that no place has would leave its site with nobody to serve."""
    spelt = {plain(label): label for label in known} | {label: label for label in known}
    found = {site: spelt.get(one) or spelt.get(plain(one)) for site, one in labels.items()}
    if unknown := sorted({labels[site] for site, label in found.items() if label is None}):
        message = text(
            "No place has {labels} as its {column}, so those cells are not used. Spell them as "
            "the places do.",
            labels=unknown,
            column=header,
        )
        file.note(message)
    return {site: label for site, label in found.items() if label is not None}
