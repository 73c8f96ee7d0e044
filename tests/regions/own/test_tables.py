"""A workbook is several tables, whose roles are guessed together."""

import io
import zipfile

import openpyxl
import pytest

import facloc
from facloc.intake.source import Source
from facloc.regions.cases import load_region
from facloc.regions.own.tables import tables_in

TOWNS = [
    ("Town", "Population", "Latitude", "Longitude"),
    ("Nakuru", 5000, -0.303, 36.08),
    ("Molo", 3000, -0.248, 35.732),
    ("Njoro", 2000, -0.33, 35.944),
]
CLINICS = [("Clinic", "Town", "Capacity"), ("Central", "Nakuru", 12000)]
CANDIDATES = [("Town", "Cost"), ("Molo", 100), ("Njoro", 80)]
MINUTES = [
    ("Minutes", "Nakuru", "Molo", "Njoro"),
    ("Nakuru", 0, 50, 25),
    ("Molo", 50, 0, 30),
    ("Njoro", 25, 30, 0),
]
NOTES = [("Item", "Value"), ("Version", 3), ("Year of the survey", 2024)]
RAIN = [("Town", "Rain"), ("Nakuru", 900), ("Molo", 1200), ("Njoro", 950)]
BIRTHS = [("Município", "Nascimentos"), ("Serra", 50), ("Viana", 30), ("Vitória", 20)]
POINTS = [("Name", "Latitude", "Longitude", "Patients"), ("Central", -0.3, 36.1, 800)]
AGRESTE = [
    ("Município", "Latitude", "Longitude", "Consultas por ano"),
    ("Caruaru", -8.283, -35.976, 37800),
    ("Bezerros", -8.233, -35.797, 6100),
    ("Gravatá", -8.201, -35.565, 8650),
]


def columns(rows, *kept):
    return [[row[at] for at in kept] for row in rows]


def workbook(sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def roles_in(*sources):
    tables = tables_in(sources, load_region("ES"), {})
    return {one.given.part or one.given.source.name: one.role for one in tables}


BOOKS = {
    "named in Portuguese": {
        "Leia-me": (NOTES, None),
        "Tempos": (MINUTES, "travel"),
        "Terrenos": (columns(CANDIDATES, 0), "sites"),
        "Unidades atuais": (columns(CLINICS, 1), "existing"),
        "Localidades": (TOWNS, "places"),
    },
    "told by their headers": {
        "Sheet1": (CANDIDATES, "sites"),
        "Sheet2": (CLINICS, "existing"),
        "Sheet3": (MINUTES, "travel"),
        "Sheet4": (TOWNS, "places"),
        "Sheet5": (RAIN, None),
    },
    "towns whose figures no word calls demand": {
        "Municípios": (AGRESTE, "places"),
        "Unidades": ([("Unidade", "Município"), ("UPA Sul", "Caruaru")], "existing"),
    },
    "towns of another state, on a sheet with no name": {
        "Plan1": (AGRESTE, "places"),
        "Plan2": ([("Unidade", "Município"), ("UPA Sul", "Caruaru")], "existing"),
    },
    "a matrix known by its labels alone": {
        "Towns": (TOWNS, "places"),
        "Clinics": ([*CLINICS, ("Hillside", "Molo", 900)], "existing"),
        "Sheet3": (
            [
                ("Town", "Central", "Hillside"),
                ("Nakuru", 4, 50),
                ("Molo", 52, 3),
                ("Njoro", 25, 30),
            ],
            "travel",
        ),
    },
    "towns of another state with a matrix and no coordinates": {
        "Municípios": (columns(AGRESTE, 0, 3), "places"),
        "Tempos": (
            [
                ("Minutos", "Caruaru", "Gravatá"),
                ("Caruaru", 0, 50),
                ("Bezerros", 30, 25),
                ("Gravatá", 50, 0),
            ],
            "travel",
        ),
    },
    "a stronger word decides": {
        "Candidate clinics": (columns(CANDIDATES, 0), "sites"),
        "Existing sites": (CLINICS, "existing"),
        "Towns": (TOWNS, "places"),
    },
    "demand apart from coordinates": {
        "Population": (columns(TOWNS, 0, 1), "demand"),
        "Coordinates": (columns(TOWNS, 0, 2, 3), "places"),
        "Rain": (RAIN, None),
    },
    "places known to the matrix alone": {
        "A": (MINUTES, "travel"),
        "B": ([("Town", "Under five"), *columns(TOWNS[1:], 0, 1)], "places"),
    },
    "clinics with patients": {"Clinics": (POINTS, "existing"), "Data": (TOWNS, "places")},
    "figures for the state": {
        "Resumo": ([("Região", "População"), ("Norte", 1), ("Sul", 2)], None),
        "Dados": (BIRTHS, "demand"),
        "Agências": (columns(BIRTHS, 0), "existing"),
    },
    "a total beside its parts, and an old copy": {
        "Men": (TOWNS, None),
        "Total": (TOWNS, "places"),
        "Old clinics": (CLINICS, None),
        "Clinics": (CLINICS, "existing"),
    },
    "figures by sex": {
        "Tabela": (
            [
                ("Município", "Sexo", "Valor"),
                *((x, y, 9) for x in ("Serra", "Viana") for y in "MF"),
            ],
            "demand",
        ),
        "Notas": (NOTES, None),
    },
    "a plain list beside a note": {
        "Plan1": (columns(BIRTHS, 0), "existing"),
        "Plan2": ([("Fonte",), ("INSS",)], None),
    },
}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("book", BOOKS)
def test_each_sheet_gets_its_role_in_any_order(book, order):
    sheets = {name: rows for name, (rows, _) in list(BOOKS[book].items())[::order]}
    expected = {name: role for name, (_, role) in BOOKS[book].items()}
    assert roles_in(Source("book.xlsx", workbook(sheets))) == expected


def test_a_second_sheet_of_a_kind_or_a_hidden_one_takes_no_other_role():
    sheets = {"Old": TOWNS, "Men": TOWNS, "Women": TOWNS, "Clinics": CLINICS, "Clinics 2": CLINICS}
    found = roles_in(Source("book.xlsx", workbook(sheets, hidden=["Old"])))
    assert found == dict.fromkeys(sheets) | {"Men": "places", "Clinics": "existing"}


def test_a_zip_is_its_files_and_the_sheets_of_those():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("towns.csv", "\n".join(",".join(map(str, row)) for row in TOWNS))
        archive.writestr("more.xlsx", workbook({"Clinics": CLINICS, "Minutes": MINUTES}))
    assert roles_in(Source("all.zip", content.getvalue())) == {
        "towns.csv": "places",
        "more.xlsx › Clinics": "existing",  # noqa: RUF001
        "more.xlsx › Minutes": "travel",  # noqa: RUF001
    }


@pytest.fixture
def county(tmp_path):
    sheets = {"Rain": RAIN, "Minutes": MINUTES, "Clinics": CLINICS, "Towns": TOWNS}
    (path := tmp_path / "county.xlsx").write_bytes(workbook(sheets))
    return path


def read_from(problem):
    return {one.role: one.part for one in problem.region.about.read}


@pytest.mark.parametrize("also", [(), ("existing",), ("existing", "matrix")])
def test_the_library_finds_the_sheets_and_names_the_one_left_over(county, also):
    with pytest.warns(facloc.DataWarning, match="Rain is not used"):
        problem = facloc.load_data(places=county, **dict.fromkeys(also, county))
    assert read_from(problem) == {"places": "Towns", "existing": "Clinics", "travel": "Minutes"}


@pytest.mark.filterwarnings("ignore::facloc.DataWarning")
def test_what_the_planner_names_stands(county):
    alone = facloc.load_data(places=county, sheet={"places": "Towns"})
    assert read_from(alone) == {"places": "Towns"}
    chosen = facloc.load_data(places=county, sheet={"sites": "rain"}, detour=1.2)
    assert read_from(chosen) == {"places": "Towns", "existing": "Clinics", "sites": "Rain"}
