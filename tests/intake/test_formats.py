"""Workbooks, maps and archives, and the limits on their size."""

import datetime
import gzip
import io
import json
import struct
import subprocess
import sys
import zipfile

import pytest
import shapely

from facloc import InputError
from facloc.intake.geography.coordinates import locate
from facloc.intake.limits import (
    LARGEST_FILE,
    LARGEST_UNZIPPED,
    MEGABYTE,
    check_matrix_size,
    check_size,
)
from facloc.intake.reading import read_sheet
from facloc.intake.source import Source, gather
from facloc.intake.values import read_numbers
from tests.intake.files import (
    geojson,
    ods,
    said,
    sheet_of,
    texts,
    write_layer,
    xlsx,
    xlsx_of_cells,
    zipped,
)

NAMES = ["São João", "Olho d'Água", "Iúna"]
POINTS = shapely.points([(-40.3, -20.3), (-40.5, -20.1), (-41.5, -20.4)])
TABLE = [["nome", "casos"], *([name, 10] for name in NAMES)]
CSV = "".join(f"{name};{count}\n" for name, count in TABLE)


@pytest.fixture
def shapefile(tmp_path):
    return write_layer(tmp_path / "postos.shp", POINTS, NAMES)


@pytest.mark.parametrize("write", [xlsx, ods])
def test_the_largest_worksheet_is_read_unless_another_is_chosen(write):
    content = write(Capa=[["Relatório"]], Vazia=[], Dados=TABLE, Antes=TABLE[:2])
    sheet = sheet_of(content, "misnamed.csv")
    assert (sheet.part, sheet.parts) == ("Dados", ("Capa", "Dados", "Antes"))
    assert sheet.columns == {"nome": NAMES, "casos": [10, 10, 10]}
    assert len(sheet_of(content, part="antes")) == 1
    with pytest.raises(InputError, match="Choose among Capa, Dados"):
        sheet_of(content, part="Vazia")


def test_a_table_away_from_the_corner_keeps_its_rows_numbers():
    content = xlsx_of_cells(C5="id", D5="aberto", C6="007", D6=datetime.date(2020, 1, 31))
    sheet = sheet_of(content)
    assert (texts(sheet), list(sheet.lines)) == ({"id": ["007"], "aberto": ["2020-01-31"]}, [6])


@pytest.mark.parametrize(("cell", "shown"), [("#DIV/0!", "#DIV/0!"), ("=B2*2", "#ERROR")])
def test_a_formula_without_a_result_is_no_blank(cell, shown):
    sheet = sheet_of(xlsx_of_cells(A1="nome", B1="casos", A2="A", B2=1, A3="B", B3=cell))
    [(line, blocks, message)] = said(sheet.findings)
    assert (line, blocks, sheet.texts("casos")) == (3, False, ["1", shown])
    assert [one.line for one in read_numbers(sheet, "casos").findings if one.blocks] == [3]
    assert "column B" in message


@pytest.mark.parametrize(
    ("suffix", "driver"), [(".geojson", None), (".gpkg", None), (".kml", "KML"), (".shp", None)]
)
def test_every_map_format_reads_the_same(tmp_path, suffix, driver):
    write_layer(tmp_path / f"postos{suffix}", POINTS, NAMES, driver=driver)
    sheet = read_sheet(Source.at(tmp_path / f"postos{suffix}"))
    columns = {header.lower(): cells for header, cells in texts(sheet).items()}
    assert (columns["name"], columns["saúde"]) == (NAMES, ["10", "11", "12"])
    located = locate(sheet)
    assert (located.lat.tolist(), located.findings) == ([-20.3, -20.1, -20.4], [])


@pytest.mark.parametrize("encoding", ["UTF-8", "CP1252", "CP850"])
@pytest.mark.parametrize("cpg", [None, "UTF-8", "ISO-8859-1"])
def test_a_zipped_folder_keeps_its_accents_whatever_the_cpg(tmp_path, encoding, cpg):
    parts = write_layer(tmp_path / "postos.shp", POINTS, NAMES, encoding=encoding)
    files = {f"Saúde/{name}": part for name, part in (parts | {"postos.cpg": cpg}).items() if part}
    files |= {"__MACOSX/Saúde/._postos.shp": b"\0\5\26\7", "Saúde/.DS_Store": b"\0"}
    sheet = sheet_of(zipped(files), "postos.zip")
    assert (list(sheet.columns), sheet.texts("Name"), sheet.parts) == (
        ["Name", "saúde"],
        NAMES,
        ("postos",),
    )


def test_two_layers_are_a_choice(tmp_path, shapefile):
    other = write_layer(tmp_path / "bases.shp", POINTS[:1], NAMES[:1])
    write_layer(tmp_path / "a.gpkg", POINTS[:1], NAMES[:1], layer="bases")
    package = write_layer(tmp_path / "a.gpkg", POINTS, NAMES, layer="postos")["a.gpkg"]
    for content in (zipped(other | shapefile), package, zipped({"a.gpkg": package})):
        sheet = sheet_of(content)
        assert (sheet.part, sorted(sheet.parts), len(sheet)) == ("postos", ["bases", "postos"], 3)
        assert len(sheet_of(content, part="bases")) == 1


def test_every_part_of_a_mixed_zip_can_be_chosen():
    content = zipped(
        {"LEIAME.txt": "x\n" * 9000, "a.xlsx": xlsx(Um=TABLE, Dois=TABLE[:3]), "b.csv": CSV}
    )
    sheet = sheet_of(content)
    assert len(sheet) == 3
    assert [len(sheet_of(content, part=part)) for part in sheet.parts[1:]] == [3, 2, 3]


def test_loose_parts_become_one_source(shapefile):
    files = [("casos.csv", CSV.encode()), *shapefile.items(), ("postos.qix", b"SQT")]
    table, layer = gather(files)
    assert (table.name, layer.name, len(read_sheet(layer))) == ("casos.csv", "postos.shp", 3)
    assert {layer} == set(gather(reversed(shapefile.items())))


@pytest.mark.parametrize(
    ("given", "lacking"),
    [
        (["shp"], r"\.shx, \.dbf,? and \.prj"),
        (["shp", "dbf", "prj"], r"\.shx\."),
        (["shp", "shx", "prj"], r"\.dbf\."),
        (["shx", "dbf", "prj"], r"\.shp\."),
    ],
)
def test_missing_parts_are_named(shapefile, given, lacking):
    [source] = gather((f"postos.{suffix}", shapefile[f"postos.{suffix}"]) for suffix in given)
    with pytest.raises(InputError, match="lacks " + lacking):
        read_sheet(source)


def test_a_missing_prj_is_named(shapefile):
    del shapefile["postos.prj"]
    sheet = sheet_of(zipped(shapefile))
    [(_, blocks, message)] = said(locate(sheet).findings)
    assert (sheet.crs, blocks, ".prj" in message) == (None, False, True)


def test_a_dbf_alone_is_a_table(shapefile):
    assert sheet_of(shapefile["postos.dbf"], "postos.dbf").texts("Name") == NAMES


def test_a_kmz_has_all_its_folders_or_one():
    def folder(name, lon):
        point = f"<Point><coordinates> {lon}, -20.3,0 </coordinates></Point>"
        return (
            f"<Folder><name>{name}</name><Placemark><name>{name}</name>{point}</Placemark></Folder>"
        )

    kml = f"<kml><Document>{folder('Norte', -40.1)}{folder('Sul', -40.2)}</Document></kml>"
    content = zipped({"doc.kml": kml, "images/icon.png": b"\x89PNG"})
    assert locate(sheet_of(content, "a.kmz")).lon.tolist() == [-40.1, -40.2]
    assert sheet_of(content, "a.kmz", part="Sul").texts("name") == ["Sul"]


@pytest.mark.parametrize(
    "content", [zipped({"dados/a.csv": CSV}), gzip.compress(CSV.encode()), CSV]
)
def test_a_table_is_known_by_its_content(content):
    assert sheet_of(content, "casos.xls").texts("nome") == NAMES


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"%PDF-1.7", "no table or map"),
        ("<html><table></table></html>", "no table or map"),
        (zipped({"a.pdf": "x"}), "no table or map"),
        (zipped({"a.csv": zipped({"a.csv": CSV})}), "no table or map"),
        (xlsx(Dados=TABLE)[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"SQLite format 3\0" + bytes(600), "damaged"),
        (gzip.compress(CSV.encode())[:30], "damaged"),
        ('{"type": "FeatureCollection", "features": [', "not valid GeoJSON"),
        ('[{"a": 1}]', "not valid GeoJSON"),
        (geojson([]), "is empty"),
        ("<kml><NetworkLink/></kml>", "only links"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_what_cannot_be_read_is_refused_in_words(content, words):
    with pytest.raises(InputError, match=words):
        sheet_of(content)


def test_a_file_cannot_point_the_reader_at_another(tmp_path, shapefile):
    (tmp_path / "other.csv").write_text(CSV)
    pointer = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{tmp_path / "other.csv"}'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    for content in (
        pointer,
        zipped(shapefile | {"postos.shp": pointer}),
        zipped({"a.gpkg": pointer}),
    ):
        with pytest.raises(InputError):
            sheet_of(content, "a.gpkg")


def test_a_path_that_is_no_file(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        Source.at(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        Source.at(tmp_path / "absent.csv")


def test_limits_are_stated(shapefile):
    check_size(100_000, 200_000)
    check_matrix_size(100_000, 4_000)
    with pytest.raises(InputError, match="limit is 100,000"):
        check_size(100_001, 1)
    with pytest.raises(InputError, match="matrix is 400,000,000"):
        check_matrix_size(100_000, 4_001)
    with pytest.raises(InputError, match="limit is 200,000"):
        check_size(1, 200_001)
    for content in (CSV + "Total;30", xlsx(Dados=TABLE), geojson(POINTS), zipped(shapefile)):
        assert len(sheet_of(content, most_rows=3)) == 3
        with pytest.raises(InputError, match="limit of 2 rows"):
            sheet_of(content, most_rows=2)


REFUSE_IN_LITTLE_MEMORY = """
import json, sys
from pathlib import Path
import facloc.intake.formats.workbooks
from facloc import InputError
from facloc.intake.reading import read_sheet
from facloc.intake.source import Source
from facloc.intake.values import read_numbers

if sys.platform == "linux":  # no other system enforces the cap
    import resource

    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + 150 * 2**20,) * 2)
refusals = {}
for path in Path(sys.argv[1]).iterdir():
    try:
        read_sheet(Source.at(path))
    except InputError as error:
        refusals[path.name] = str(error)
print(json.dumps(refusals))
"""


XLS_DIMENSIONS = struct.pack("<HHIIHHH", 0x200, 14, 0, 65_536, 0, 256, 0)


def swollen(member):
    """A zip that declares a member of over the limit."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(member, "0")
        archive.getinfo(member).file_size = LARGEST_UNZIPPED + 1
    return content.getvalue()


def test_oversized_files_are_refused_before_they_fill_the_memory(tmp_path):
    content = zipfile.ZipFile(io.BytesIO(ods(Dados=TABLE)))
    members = {name: content.read(name) for name in content.namelist()}
    for tag, unit, count in ((b"row", b"rows", 200_000), (b"cell", b"columns", 5_000)):
        opening = b"<table:table-%s" % tag
        repeated = b'%s table:number-%s-repeated="%d"' % (opening, unit, count)
        members["content.xml"] = members["content.xml"].replace(opening, repeated, 1)
    files = {
        "a.zip": (swollen("a.csv"), "1 GB"),
        "a.xlsx": (swollen("xl/workbook.xml"), "1 GB"),
        "a.kmz": (swollen("doc.kml"), "1 GB"),
        "a.gz": (gzip.compress(bytes(MEGABYTE)) * 201, "200 MB"),
        "far.xlsx": (xlsx_of_cells(A1="id", A2=1, XFD1048576="x"), "row 1048576 and column XFD"),
        "far.ods": (zipped(members), "row 200003"),
        "far.xls": (b"\xd0\xcf\x11\xe0" + XLS_DIMENSIONS, "row 65536 and column IV"),
        "a.csv": (b"", "200 MB"),
    }
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    with (tmp_path / "a.csv").open("wb") as sparse:
        sparse.truncate(LARGEST_FILE + 1)
    command = [sys.executable, "-c", REFUSE_IN_LITTLE_MEMORY, tmp_path]
    refusals = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    for name, (_, words) in files.items():
        assert words in refusals[name]


@pytest.mark.parametrize("name", ["a.xlsx", "a.ods", "a.gpkg", "a.zip"])
def test_a_damaged_binary_file_is_not_blamed_on_its_encoding(name):
    with pytest.raises(InputError, match="Open it in its own program"):
        read_sheet(Source(name, bytes(range(1, 256)) + bytes(9)))
