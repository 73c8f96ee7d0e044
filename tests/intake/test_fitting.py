"""A sheet or layer is chosen by how well it fits its role, and the choice is said."""

from itertools import permutations

import pytest

import facloc
from facloc.intake.meanings import FileRole
from facloc.intake.source import Source
from facloc.regions.own.reading import TableReader
from facloc.regions.own.recipe import Input
from tests.intake.files import xlsx

TOWNS = [
    ["name", "lat", "lon", "population"],
    ["Alto", -20.3, -40.3, 90],
    ["Rio", -20.2, -40.2, 80],
]
CLINICS = [["name", "lat", "lon", "beds"], *([f"C{at}", -20.3, -40 - at / 9, 5] for at in range(4))]
NOTES = [["field", "meaning"], *([f"field {at}", "Some words"] for at in range(30))]


def read(content, role, part=None):
    file = TableReader(role, Input(source=Source("a", content), part=part))
    return file.sheet, " ".join(str(one.message) for one in file.findings), file.questions


@pytest.mark.parametrize("sheets", list(permutations([("A", TOWNS), ("B", CLINICS), ("C", NOTES)])))
def test_content_outweighs_size_and_order(sheets):
    content = xlsx(**dict(sheets))
    for role, part, other in ((FileRole.PLACES, "A", "B"), (FileRole.EXISTING, "B", "A")):
        sheet, words, questions = read(content, role)
        assert (sheet.part, other in words, questions) == (part, True, [])


def test_a_close_second_is_named_until_one_is_chosen():
    content = xlsx(Homens=TOWNS, Total=TOWNS, Notas=NOTES)
    sheet, words, [question] = read(content, FileRole.PLACES)
    assert (sheet.part, "Homens" in words, question.options) == ("Total", True, ("Homens",))
    assert read(content, FileRole.PLACES, "Homens")[1:] == ("", [])


def test_a_matrix_is_found_behind_longer_notes(tmp_path):
    (tmp_path / "towns.xlsx").write_bytes(xlsx(A=TOWNS))
    matrix = [["km", "Alto", "Rio"], ["Alto", 0, 21], ["Rio", 21, 0]]
    (tmp_path / "trips.xlsx").write_bytes(xlsx(Notes=NOTES, Km=matrix))
    with pytest.warns(facloc.DataWarning, match="Notes"):
        problem = facloc.load_data(places=tmp_path / "towns.xlsx", matrix=tmp_path / "trips.xlsx")
    assert problem.travel.max() == 21


def kml(*folders):
    mark = "<Placemark><Point><coordinates>-40.3,-20.3</coordinates></Point></Placemark>"
    inside = "".join(f"<Folder><name>{name}</name>{mark}</Folder>" for name in folders)
    return f"<kml><Document>{inside}</Document></kml>".encode()


@pytest.mark.parametrize(
    ("folders", "role", "rows"),
    [
        (["Propostas", "Unidades atuais"], FileRole.EXISTING, ["Unidades atuais"]),
        (["Clinics", "Proposed clinics"], FileRole.SITES, ["Proposed clinics"]),
        (["Layer 1", "Planned"], FileRole.EXISTING, ["Layer 1"]),
        (["Norte", "Sul"], FileRole.EXISTING, ["Norte", "Sul"]),
        (["Hospitais", "Postos"], FileRole.EXISTING, ["Hospitais", "Postos"]),
        (["Hospitais", "Propostas", "Postos"], FileRole.EXISTING, ["Hospitais", "Postos"]),
    ],
)
def test_folders_are_joined_only_if_they_belong_together(folders, role, rows):
    sheet, words, _ = read(kml(*folders), role)
    assert len(sheet) == len(rows)
    assert len(rows) > 1 or [sheet.part] == rows
    assert all(name in words for name in folders if name != sheet.part)
