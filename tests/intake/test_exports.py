"""What other systems export: Parquet, web pages, HXL, merged cells and other scripts."""

import io

import geopandas as gpd
import openpyxl
import pandas as pd
import pytest
import shapely
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P

from facloc.core.errors import InputError
from facloc.core.questions import Setting
from facloc.intake import limits
from facloc.intake.geography.coordinates import locate
from facloc.intake.reading import read_sheet
from facloc.intake.source import Source
from tests.intake.files import said, sheet_of, texts, write_layer, zipped

TOWNS = {"Município": ["Vitória", "Serra"], "Casos": ["421", "765"]}
FRAME = pd.DataFrame({"Município": ["Vitória", "Serra"], "Casos": [421, 765]})


def parquet(frame, **options):
    content = io.BytesIO()
    frame.to_parquet(content, **options)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        parquet(FRAME),
        parquet(FRAME.set_index("Município"), compression="gzip"),
        parquet(FRAME.set_axis([7, 3]).astype({"Município": "category", "Casos": "Int16"})),
        zipped({"a.parquet": parquet(FRAME), "about.html": "<p>" + "words " * 999}),
    ],
    ids=["plain", "index", "filtered", "zipped"],
)
def test_parquet(content):
    sheet = sheet_of(content, "a.parquet")
    assert (texts(sheet), list(sheet.lines)) == (TOWNS, [1, 2])


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
def test_geoparquet_keeps_its_reference_system(encoding):
    points = shapely.points([(-40.3, -20.3), (-40.2, -20.1)])
    frame = gpd.GeoDataFrame(FRAME, geometry=points, crs=4326).to_crs(31984)
    located = locate(sheet_of(parquet(frame, geometry_encoding=encoding)))
    assert located.lat.tolist() == pytest.approx([-20.3, -20.1])


def test_limits_hold_however_well_a_file_is_packed(monkeypatch):
    repeats = parquet(pd.DataFrame({"name": ["x" * 1000] * 3000}))
    with pytest.raises(InputError, match="limit of 2,000 rows"):
        sheet_of(repeats, most_rows=2000)
    with pytest.raises(InputError, match="limit of 10 rows"):
        sheet_of("<table>" + "<tr><td>a<td>1" * 999, most_rows=10)
    monkeypatch.setattr(limits, "LARGEST_UNZIPPED", 1_000_000)
    with pytest.raises(InputError, match="Unzipped"):
        sheet_of(repeats)
    monkeypatch.setattr(limits, "MOST_CELLS", 2500)
    for content in (repeats, "<table>" + "<tr><td colspan=9999>a" * 3):
        with pytest.raises(InputError, match="2,500 cells"):
            sheet_of(content)


def test_broken_text_in_parquet_is_refused_in_words():
    with pytest.raises(InputError, match="damaged"):
        sheet_of(parquet(FRAME, compression=None).replace(b"Serra", b"Serr\xff"))


ROWS = "<tr><th>Munic&iacute;pio<th>Casos<tr><td>Vitória<td>421<tr><td><b>Serra</b>&nbsp;<td>765"
EXCEL_2003 = (
    '<?xml version="1.0"?><Workbook><Worksheet ss:Name="Dados"><Table>'
    + "".join(
        f'<Row><Cell ss:Index="2"><Data ss:Type="String">{name}</Data></Cell>'
        f'<Cell><Data ss:Type="Number">{count}</Data></Cell></Row>'
        for name, count in [("Município", "Casos"), ("Vitória", 421), ("Serra", "765.000")]
    )
    + "</Table></Worksheet></Workbook>"
)


@pytest.mark.parametrize(
    "content",
    [
        f"<TABLE><caption>Casos em 2024</caption>{ROWS}<tr><td>Total<td>1186</TABLE>",
        f"<h1>Casos</h1><table><tr><td>Menu<td><table>{ROWS}</table></table>".encode("cp1252"),
        f"<html><style>td {{}}</style><table>{ROWS}<tr><td colspan=2>Fonte: SESA</table>",
        f"<table>{ROWS}<script>write('<td>9')</script></table>".encode("utf-16"),
        EXCEL_2003,
    ],
    ids=["caption", "nested", "footnote", "script", "excel-2003"],
)
def test_markup_saved_as_xls(content):
    sheet = sheet_of(content, "a.xls")
    assert (texts(sheet), sheet.findings, len(sheet.parts)) == (TOWNS, (), 1)


@pytest.mark.parametrize(
    "content", [f"<table>{ROWS}", parquet(FRAME)[:-9]], ids=["html", "parquet"]
)
def test_a_download_that_was_cut_short_is_refused(content):
    with pytest.raises(InputError, match="damaged"):
        sheet_of(content)


@pytest.mark.parametrize(
    ("top", "headers"),
    [
        ("name,people\n#loc +name,#population+total", ["name", "people"]),
        ("Census 2020\nname,people\n,#population", ["name", "people"]),
        ("#loc+name,#population", ["#loc+name", "#population"]),
        ("name,السكان\n#loc,#population", ["name", "السكان #population"]),
    ],
)
def test_hxl_hashtags_are_no_row(top, headers):
    sheet = sheet_of(f"{top}\nKijiji,100\nMlima,250\n")
    assert texts(sheet) == dict(zip(headers, (["Kijiji", "Mlima"], ["100", "250"]), strict=True))


@pytest.mark.parametrize("cell", ["Rua Um, 10\nCentro, térreo", "Rua Um, 10\nSala, 2", "a\nc,d"])
def test_a_cell_of_two_lines_is_no_open_quote(cell):
    sheet = sheet_of(f'municipio,endereco\nVitória,"{cell}"\nSerra,Rua Dois\n')
    assert sheet.texts("endereco") == [cell, "Rua Dois"]
    assert not any(one.blocks for one in sheet.findings)


def test_lines_that_could_be_rows_are_said_to_be_one():
    [(line, blocks, _)] = said(sheet_of('town,name\n"Serra,A\nIúna",B\nViana,C\n').findings)
    assert (line, blocks) == (2, False)


MERGED = [
    ["ibge", "town", "clinic", "people"],
    [320530, "Vitória", "A", 900],
    [None, None, "B", None],
]


def merged_xlsx():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in MERGED:
        book.active.append(row)
    for column in "ABD":
        book.active.merge_cells(f"{column}2:{column}3")
    book.save(content)
    return content.getvalue()


def merged_ods():
    book, content, table = OpenDocumentSpreadsheet(), io.BytesIO(), Table(name="a")
    for values, below in zip(MERGED, [*MERGED[1:], MERGED[0]], strict=True):
        table.addElement(row := TableRow())
        for value, under in zip(values, below, strict=True):
            cell = TableCell(valuetype="string", numberrowsspanned=1 + (under is None))
            cell.addElement(P(text=value))
            row.addElement(CoveredTableCell() if value is None else cell)
    book.spreadsheet.addElement(table)
    book.write(content)
    return content.getvalue()


def merged_html():
    return (
        "<table><tr><td>ibge<td>town<td>clinic<td>people<tr><td rowspan=2>320530"
        "<td rowspan=2>Vitória<td>A<td rowspan=2>900<tr><td>B</table>"
    )


@pytest.mark.parametrize("write", [merged_xlsx, merged_ods, merged_html])
def test_a_merged_label_holds_for_its_rows_but_an_amount_counts_once(write):
    assert texts(sheet_of(write())) == {
        "ibge": ["320530", "320530"],
        "town": ["Vitória", "Vitória"],
        "clinic": ["A", "B"],
        "people": ["900", ""],
    }


def test_rows_that_go_on_the_one_above_are_filled_and_said():
    sheet = sheet_of("uf;cidade;nome\nES;Serra;A\n;;B\n;Iúna;C\nBA;Ilhéus;D\n;;E\n")
    assert sheet.texts("uf") == ["ES", "ES", "ES", "BA", "BA"]
    assert sheet.texts("cidade") == ["Serra", "Serra", "Iúna", "Ilhéus", "Ilhéus"]
    [(_, blocks, message)] = said(sheet.findings)
    assert (blocks, "3 rows" in message, "row 3" in message) == (False, True, True)


def test_one_forgotten_town_is_not_filled():
    assert sheet_of("cidade;nome\nSerra;A\n;B\nIúna;C\n").texts("cidade") == ["Serra", "", "Iúna"]


SCRIPTS = {
    "cp1256": ["عمان", "الزرقاء"],
    "cp1251": ["Москва", "Казань"],
    "cp1250": ["Łódź", "Gdańsk"],
    "cp1254": ["Şanlıurfa", "Muğla"],  # noqa: RUF001
    "gb18030": ["北京", "上海"],
}


@pytest.mark.parametrize(("encoding", "names"), SCRIPTS.items())
def test_another_script_is_asked_about_and_read_as_answered(tmp_path, encoding, names):
    table = ("name,people\n" + "".join(f"{name},1\n" for name in names)).encode(encoding)
    stand_ins = [name.encode(encoding).decode("latin-1") for name in names]
    points = shapely.points([(35, 31), (36, 32)])
    layer = write_layer(tmp_path / "a.shp", points, stand_ins, encoding="ISO-8859-1")
    del layer["a.cpg"]
    for content, header in ((table, "name"), (zipped(layer), "Name")):
        [question] = [one.question for one in sheet_of(content).findings if one.question]
        assert (question.setting, encoding in question.options) == (Setting.ENCODING, True)
        answered = read_sheet(Source("a", content, encoding=encoding))
        assert (answered.texts(header), answered.findings) == (names, ())
    assert sheet_of(zipped(layer | {"a.cpg": encoding})).texts("Name") == names


def test_western_names_ask_nothing():
    names = ["Conceição", "Tromsø", "Nîmes", "A Coruña", "Århus", "1ª Região – Sul"]
    sheet = sheet_of(("name;people\n" + "".join(f"{one};1\n" for one in names)).encode("cp1252"))
    assert (sheet.texts("name"), sheet.findings) == (names, ())


@pytest.mark.parametrize(("encoding", "words"), [("zlib", "not known"), ("ascii", "not in the")])
def test_an_encoding_that_cannot_be_is_refused(encoding, words):
    with pytest.raises(InputError, match=words):
        read_sheet(Source("a.csv", "name\nIúna\n".encode("cp1252"), encoding=encoding))
