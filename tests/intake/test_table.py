import pytest

from facloc import InputError, load_case
from facloc.intake import schema
from facloc.intake.table import read_table
from facloc.regions.cases import load_region

COLUMNS = [*schema.PLACES, schema.ColumnSpec("people", limits=schema.NOT_NEGATIVE)]
PLAIN = "id,name,lat,lon,people\n01,Vitória,-20.31,-40.3,1234.5\n02,Iúna,-20.35,-41.5,7\n"
BRAZILIAN = (
    "Código;Município;Latitude; LNG ;people\n"
    "01;Vitória;-20,31;-40,3;1.234,5\n02;Iúna;-20,35;-41,5;7\n"
)
EXPECTED = {
    "id": ("01", "02"),
    "name": ("Vitória", "Iúna"),
    "lat": (-20.31, -20.35),
    "lon": (-40.3, -41.5),
    "people": (1234.5, 7),
}


def read(tmp_path, content, encoding="utf-8"):
    path = tmp_path / "places.csv"
    path.write_bytes(content.encode(encoding))
    return read_table(path, COLUMNS)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace("1234.5", '"1,234.5"'),
        PLAIN.replace("1234.5", "1 234.5"),
        BRAZILIAN,
        "sep=;\n" + BRAZILIAN,
        "Tabela 1: moradores\n\n" + BRAZILIAN + "\nTotal;;;;1.241,5\nFonte: um censo\n",
    ],
)
def test_ordinary_forms_of_a_table_read_the_same(tmp_path, content, encoding):
    assert read(tmp_path, content, encoding) == EXPECTED


@pytest.mark.parametrize("name", ["Москва".encode("cp1251"), "Iúna".encode() + b"\xe9"])
def test_text_in_another_code_page_is_refused_rather_than_garbled(tmp_path, name):
    with pytest.raises(InputError, match="Save it as UTF-8"):
        read(tmp_path, PLAIN.replace("Iúna", name.decode("latin-1")), "latin-1")


def test_all_faults_come_at_once_with_their_lines(tmp_path):
    with pytest.raises(InputError) as caught:
        read(tmp_path, PLAIN + "02,Serra,-120.5,-40.3,-4\n03,Viana,-20.4,-40.5,...\n")
    for words in ("id 02 is on lines 3 and 4", "row 4: lat", "row 4: people", "row 5: people"):
        assert words in str(caught.value)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ("id,name,lat,lon,people\n", "no rows"),
        ("id,name,lat,people\n1,A,2,3\n", "no column called lon"),
        ("id;name;lat;lon;people\n1;A;2;3;1.234\n", "a decimal or thousands"),
        ("id,name,lat,lon,people\n1,A,2,3,4,5\n", "more cells than the header"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("file", "content", "words"),
    [
        ("case.toml", "[about", "not valid TOML"),
        ("outlines.geojson", "[]", "not a GeoJSON collection"),
        ("units.csv", "site,name\n99,Lost\n", "names 99"),
        ("links.csv", "start,end,km,kind\n01,02,3,ferry\n", "names ferry"),
    ],
)
def test_a_fault_in_a_case_folder_is_named(towns, file, content, words):
    (towns / file).write_text(content)
    with pytest.raises(InputError, match=words):
        load_case(towns)


def test_a_case_s_links_may_carry_minutes_beside_km(towns):
    (towns / "links.csv").write_text("start,end,km,minutes,kind\n01,02,3,4.5,road\n")
    roads = load_region(towns).roads
    assert (roads.unit, roads.links.km, roads.links.minutes) == ("km", (3,), (4.5,))
    (towns / "links.csv").write_text("start,end,km,minutes,kind\n01,02,3,4,road\n02,03,3,,road\n")
    with pytest.raises(InputError, match="minutes has no value"):
        load_region(towns)
