"""Shapefiles and GeoPackages, through GDAL.

GDAL picks its driver by content, and some drivers open other files or addresses. So it is only
shown copies, under fixed names, of bytes that begin as these two formats do.
"""

import re
import sqlite3
import tempfile
import warnings
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from facloc.intake.formats.archives import damaged
from facloc.intake.formats.encodings import (
    code_page,
    encoding_called,
    looks_garbled,
    which_encoding,
)
from facloc.intake.formats.features import feature_sheet
from facloc.intake.formats.parts import choose_part
from facloc.intake.formats.signatures import SHAPES, is_dbf
from facloc.intake.limits import check_rows
from facloc.intake.sheet import Sheet
from facloc.intake.source import Source

_UNREADABLE = (DataSourceError, DataLayerError, sqlite3.Error, UnicodeError)
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_BYTE_FOR_BYTE = "ISO-8859-1"
# A byte of the .dbf may name its code page. The Western ones are written whatever the text is.
_LANGUAGE_DRIVERS = {
    **{0x4D: "gbk", 0x65: "cp866", 0x78: "cp950", 0x79: "cp949", 0x7A: "gbk", 0x7B: "cp932"},
    **{0x7C: "cp874", 0x7D: "cp1255", 0x7E: "cp1256", 0xC8: "cp1250", 0xC9: "cp1251"},
    **{0xCA: "cp1254", 0xCB: "cp1253", 0xCC: "cp1257"},
}


def read_shapefile(
    file: str, parts: Mapping[str, bytes], most_rows: int | None, chosen: str | None = None
) -> Sheet:
    """`parts` are keyed by suffix. A .dbf alone is a table without shapes.

    `chosen` is the planner's encoding.
    """
    geometry = [parts[suffix] for suffix in (".shp", ".shx") if suffix in parts]
    if not is_dbf(parts[".dbf"]) or not all(one.startswith(SHAPES) for one in geometry):
        raise damaged(file)
    records = int.from_bytes(parts[".dbf"][4:8], "little")
    check_rows(file, records, most_rows)
    if geometry and records != (len(parts[".shx"]) - 100) // 8:
        raise damaged(file)  # parts of different exports: the rows would not match the shapes
    with tempfile.TemporaryDirectory() as folder:
        for suffix in parts.keys() - {".cpg"}:
            Path(folder, "layer" + suffix).write_bytes(parts[suffix])
        path = Path(folder, "layer.shp" if geometry else "layer.dbf")
        fields, shapes, crs = _read(file, path, encoding=_BYTE_FOR_BYTE)
    table, doubts = parts[".dbf"], []
    rows = table[int.from_bytes(table[8:10], "little") :]
    encoding = _encoding(table, rows, parts.get(".cpg", b""), chosen) or ""
    if not encoding:
        encoding = code_page(rows)
        if looks_garbled(rows, encoding):
            doubts.append(which_encoding(file, rows, encoding, blocks=False))

    def decoded(value: Any) -> Any:
        if not isinstance(value, str) or value.isascii():
            return value
        # A field's width may cut its last letter in half.
        return value.encode(_BYTE_FOR_BYTE).decode(encoding, "replace").rstrip("\ufffd")

    fields = {decoded(name): list(map(decoded, values)) for name, values in fields.items()}
    return replace(feature_sheet(file, fields, shapes, crs), findings=tuple(doubts))


def _encoding(table: bytes, records: bytes, declared: bytes, chosen: str | None) -> str | None:
    """The bytes outrank the .cpg, which is often missing or left over from another export."""
    plain = bytes(range(128))
    high = len(records.translate(None, plain))
    if high and 5 * len(_UTF8_LETTER.sub(b"", records).translate(None, plain)) < high:
        return "utf-8"
    if chosen:
        return chosen
    if not high:
        return "utf-8" if _UTF8_LETTER.search(table[32 : len(table) - len(records)]) else "cp1252"
    written = declared.decode("ascii", "replace").removeprefix("ANSI").strip()
    name = encoding_called(re.sub(r"^8859-?", "iso8859-", written))
    if name and not name.startswith("utf") and name not in ("iso8859-1", "ascii"):
        return name
    return _LANGUAGE_DRIVERS.get(table[29])


def read_geopackage(source: Source, part: str | None, most_rows: int | None) -> Sheet:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layers.gpkg")
        path.write_bytes(source.content)
        try:
            sizes = _layer_sizes(path)
        except _UNREADABLE:
            raise damaged(source.name) from None
        name = choose_part(source.name, sizes, part)
        check_rows(source.name, sizes[name], most_rows)
        fields, shapes, crs = _read(source.name, path, layer=name)
    return replace(feature_sheet(source.name, fields, shapes, crs), part=name, parts=tuple(sizes))


def _layer_sizes(path: Path) -> dict[str, int]:
    """Stored tables only: a view or a virtual table can draw on what lies outside the file."""
    with closing(sqlite3.connect(path)) as database:
        names = database.execute(
            "SELECT name FROM sqlite_master JOIN gpkg_contents ON name = table_name"
            " WHERE type = 'table' AND rootpage > 0 AND name != 'layer_styles'"
            " AND data_type IN ('features', 'attributes')"
        ).fetchall()
        sizes = {}
        for (name,) in names:
            quoted = name.replace('"', '""')
            (sizes[name],) = database.execute(f'SELECT count(*) FROM "{quoted}"').fetchone()
    return {name: size for name, size in sizes.items() if size}


def _read(file: str, path: Path, **options: str) -> tuple[dict[str, list[Any]], Any, str | None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about heights, and rings' directions
            about, _, shapes, values = pyogrio.raw.read(
                path, force_2d=True, datetime_as_string=True, **options
            )
    except _UNREADABLE:
        raise damaged(file) from None
    fields = {name: one.tolist() for name, one in zip(about["fields"], values, strict=True)}
    crs = about["crs"]
    return (
        fields,
        None if shapes is None else shapely.from_wkb(shapes, on_invalid="fix"),
        None if crs is None or "Undefined" in crs else crs,
    )
