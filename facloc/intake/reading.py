"""Any of a planner's files to a sheet. Each format's library is imported only when it is met."""

import re
import zipfile
from collections.abc import Collection
from dataclasses import replace
from pathlib import PurePosixPath

from facloc.core.errors import InputError
from facloc.core.findings import Finding
from facloc.core.text import text
from facloc.intake.formats import signatures
from facloc.intake.formats.archives import gunzip, members, open_zip, unpack
from facloc.intake.formats.cells import find_delimiter, split
from facloc.intake.formats.encodings import chosen_encoding, decode
from facloc.intake.formats.parts import choose_part
from facloc.intake.sheet import Sheet
from facloc.intake.source import SHAPEFILE_PARTS, Source
from facloc.intake.tidying.layout import lay_out

_NEEDED_PARTS = SHAPEFILE_PARTS[:3]
_TABLES = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".geoparquet"}
_PAGES = {".html", ".htm"}
_MAPS = {".geojson", ".json", ".gpkg", ".kml", ".kmz"}
_NEVER_TEXT = {
    ".xlsx",
    ".xlsm",
    ".xls",
    ".ods",
    ".gpkg",
    ".kmz",
    ".zip",
    ".parquet",
    *_NEEDED_PARTS,
}
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|!--|[a-z][\w:]*(\s[^<>]*)?/?>)", re.I)
_KML = re.compile(r"<(\w+:)?kml[\s>]")


def read_sheet(source: Source, *, part: str | None = None, most_rows: int | None = None) -> Sheet:
    """The worksheet or layer `part`, or else the largest. More than `most_rows` are refused."""
    if source.sheet is not None:
        return source.sheet
    if source.content.startswith(signatures.GZIP):
        source = gunzip(source)
    sheet = _read(source, part, most_rows, may_unzip=True)
    findings = (replace(one, part=sheet.named_part) for one in sheet.findings)
    return replace(sheet, findings=tuple(findings))


def _read(source: Source, part: str | None, most_rows: int | None, *, may_unzip: bool) -> Sheet:
    content = source.content
    if content.startswith(signatures.ZIP):
        with open_zip(source) as archive:
            if {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
                return _read_workbook(source, archive, part, most_rows)
            if may_unzip or "doc.kml" in archive.namelist():
                return _read_zip(source, archive, part, most_rows)
        raise _unknown_format(source.name)
    if content.startswith(signatures.OLD_EXCEL):
        return _read_workbook(source, None, part, most_rows)
    if content.startswith(signatures.SQLITE):
        from facloc.intake.formats.layers import read_geopackage

        return read_geopackage(source, part, most_rows)
    if content.startswith(signatures.PARQUET):
        from facloc.intake.formats.parquet import read_parquet

        return read_parquet(source, most_rows)
    suffix = PurePosixPath(source.name).suffix.lower()
    if signatures.is_dbf(content):
        return _read_shapefile(source, {".dbf": content}, most_rows)
    if content.startswith(signatures.SHAPES) or suffix in (".prj", ".cpg"):
        raise _missing_parts(source.name, [suffix if suffix in SHAPEFILE_PARTS else ".shp"])
    if content.startswith(signatures.NOT_TABLES):
        raise _unknown_format(source.name)
    doubts: list[Finding] = []
    try:
        words = decode(source, doubts)
    except InputError:
        if (
            suffix in _NEVER_TEXT and not source.encoding
        ):  # damaged, then, and another encoding would not mend it
            raise _unknown_format(source.name) from None
        raise
    sheet = _read_text(source.name, words, part, most_rows)
    return replace(sheet, findings=(*doubts, *sheet.findings))


def _read_text(file: str, content: str, part: str | None, most_rows: int | None) -> Sheet:
    if _JSON.match(content):
        from facloc.intake.formats.geojson import read_geojson

        return read_geojson(file, content, most_rows)
    if _MARKUP.match(content):
        if _KML.search(content, 0, 5000):
            from facloc.intake.formats.kml import read_kml

            return read_kml(file, content, part, most_rows)
        from facloc.intake.formats.markup import read_markup

        if (table := read_markup(file, content, part, most_rows)) is not None:
            return table
        raise _unknown_format(file)
    delimiter = find_delimiter(content)
    broken: list[Finding] = []
    sheet = lay_out(file, split(file, content, delimiter, broken), most_rows)
    broken = [one for one in broken if one.blocks or (one.line or 0) <= sheet.lines[-1]]
    return replace(sheet, delimiter=delimiter, findings=(*broken, *sheet.findings))


def _read_workbook(
    source: Source, archive: zipfile.ZipFile | None, part: str | None, most_rows: int | None
) -> Sheet:
    from facloc.intake.formats.workbooks import read_workbook

    return read_workbook(source, archive, part, most_rows)


def _read_zip(
    source: Source, archive: zipfile.ZipFile, part: str | None, most_rows: int | None
) -> Sheet:
    """Each file or shapefile in it is a part. So is each part of the file that is read."""
    contents = _contents(archive)
    if not contents:
        raise _unknown_format(source.name)
    if len(contents) == 1:
        [(name, files)] = contents.items()
        sheet = _read_member(source, archive, files, part, most_rows)
        return sheet if sheet.parts else replace(sheet, part=name, parts=(name,))
    sizes = {name: _weight(files) for name, files in contents.items()}
    wanted, _, inner = (part or "").partition(" › ")  # noqa: RUF001
    name = choose_part(source.name, sizes, wanted)
    sheet = _read_member(source, archive, contents[name], inner, most_rows)
    within = {one: f"{name} › {one}" for one in sheet.parts if len(sheet.parts) > 1}  # noqa: RUF001
    parts = [one for key in contents for one in (key == name and within.values()) or [key]]
    return replace(sheet, part=within.get(sheet.part, name), parts=tuple(parts), whole="")


def _contents(archive: zipfile.ZipFile) -> dict[str, dict[str, zipfile.ZipInfo]]:
    """What can be read, under the shortest distinct names, with its files by suffix."""
    found: dict[PurePosixPath, dict[str, zipfile.ZipInfo]] = {}
    layers: dict[str, PurePosixPath] = {}
    for path, member in members(archive).items():
        suffix, stem = path.suffix.lower(), path.with_suffix("")
        if suffix in SHAPEFILE_PARTS:
            found.setdefault(layers.setdefault(str(stem).lower(), stem), {})[suffix] = member
        elif suffix in _TABLES | _MAPS | _PAGES:
            found[path] = {suffix: member}
    # Web pages beside other data describe it.
    found = {path: one for path, one in found.items() if _PAGES.isdisjoint(one)} or found
    are_distinct = len({path.name for path in found}) == len(found)
    return {path.name if are_distinct else str(path): files for path, files in found.items()}


def _weight(files: dict[str, zipfile.ZipInfo]) -> float:
    """A .txt beside other files is a read-me, and a .prj alone is left over."""
    size = sum(member.file_size for member in files.values())
    return -1 / size if files.keys() <= {".txt", ".prj", ".cpg"} else size


def _read_member(
    whole: Source,
    archive: zipfile.ZipFile,
    files: dict[str, zipfile.ZipInfo],
    part: str | None,
    most_rows: int | None,
) -> Sheet:
    unpacked = {suffix: unpack(archive, whole.name, member) for suffix, member in files.items()}
    if files.keys() <= set(SHAPEFILE_PARTS):
        parts = {suffix: one.content for suffix, one in unpacked.items()}
        return _read_shapefile(whole, parts, most_rows)
    [(suffix, source)] = unpacked.items()
    if suffix == ".kml" and source.content.startswith(signatures.ZIP):
        raise _unknown_format(whole.name)  # a zip may hold itself
    return _read(replace(source, encoding=whole.encoding), part, most_rows, may_unzip=False)


def _read_shapefile(whole: Source, parts: dict[str, bytes], most_rows: int | None) -> Sheet:
    is_table = parts.keys() - {".cpg"} == {".dbf"}
    if not is_table and not parts.keys() >= set(_NEEDED_PARTS):
        raise _missing_parts(whole.name, parts)
    from facloc.intake.formats.layers import read_shapefile

    return read_shapefile(whole.name, parts, most_rows, chosen_encoding(whole))


def _missing_parts(file: str, present: Collection[str]) -> InputError:
    return InputError(
        text(
            "{file} is only part of a shapefile: it lacks {missing}. Give all the files of that "
            "name together, or in one zip.",
            file=file,
            missing=[suffix for suffix in (*_NEEDED_PARTS, ".prj") if suffix not in present],
        )
    )


def _unknown_format(file: str) -> InputError:
    return InputError(
        text(
            "{file} holds no table or map in a format that can be read. Open it in its own "
            "program and save it as CSV, XLSX, ODS, GeoJSON, GeoPackage, KML or a shapefile.",
            file=file,
        )
    )
