"""Columns that look like what they are not."""

import pytest

from facloc.core.questions import Question, Setting
from tests.regions.own.files import TOWNS, assembled, given, problem_of, said

PEOPLE = (1500, 720, 3610)


def places(columns, /, **options):
    rows = [["name", "lat", "lon", *columns]]
    rows += [
        [name, "0.5", f"10.{row + 1}", *(str(cells[row]) for cells in columns.values())]
        for row, name in enumerate(["Alto", "Baixo", "Cerro"])
    ]
    return given("\n".join(map(",".join, rows)), **options)


@pytest.mark.parametrize("count", ["All Ages", "V0001", "População", "calls per day", "age 60-69"])
@pytest.mark.parametrize(
    ("decoy", "cells"),
    [
        ("People per Sq Km", (9100, 310, 95)),
        ("popDensity", (91, 31, 9)),
        ("hab/km²", (91.5, 31.2, 9.1)),
        ("População (%)", (25.7, 12.3, 62)),
        ("pct_population_65", (25, 12, 62)),
        ("Casos por 100 mil", (25, 12, 62)),
        ("Média de moradores", (2.5, 3.1, 2.9)),
        ("Ano", (2010, 2010, 2010)),
        ("census", (2022, 2022, 2022)),
        ("ibge7", (3205309, 3205002, 3203205)),
        ("munic", (3205309, 3205002, 3203205)),
        ("capital", (1, 0, 0)),
        ("Renda", (1800, 950, 1200)),
    ],
)
def test_what_counts_nothing_is_not_the_demand(count, decoy, cells):
    done = assembled(places=places({decoy: cells, count: PEOPLE}))
    assert tuple(problem_of(done).demand) == PEOPLE


def test_a_density_is_the_demand_only_if_she_says_so():
    columns = {"pop_density": (9, 3, 1)}
    asked = Question(Setting.COLUMN, ("pop_density", ""), "demand", "places")
    assert assembled(places=places(columns)).questions == [asked]
    for answer, total in [(("pop_density",), 13), ((), 3)]:
        done = assembled(places=places(columns, columns={"demand": answer}))
        assert problem_of(done).demand.sum() == total


def test_a_total_rivals_a_part_that_is_called_population():
    [question] = assembled(places=places({"pop_male": (7, 3, 9), "Total": PEOPLE})).questions
    assert set(question.options) == {"pop_male", "Total"}


@pytest.mark.parametrize(
    ("header", "cells", "today"),
    [
        ("risk_level", (1, 3, 2), 0),
        ("Nível de prioridade", (1, "", 2), 0),
        ("flood level", (1, 0, 2), 0),
        ("level", (8, 8, 8), 0),
        ("veículos", (5200, 310, 960), 0),
        ("households without vehicles", (12, 3, 9), 0),
        ("existing_land_use", ("farm", "park", "farm"), 0),
        ("atual", (1600, 800, 3700), 0),
        ("level", (1, "", 2), 2),
        ("facility_level", (1, 3, 2), 3),
        ("ambulâncias", (0, 2, 0), 1),
        ("existing clinic", ("yes", "no", "no"), 1),
    ],
)
def test_only_a_column_about_facilities_makes_a_today(header, cells, today):
    done = assembled(places=places({"population": PEOPLE, header: cells}))
    assert len(problem_of(done).existing) == today


def test_a_bare_level_in_every_row_is_asked_about():
    done = assembled(places=places({"population": PEOPLE, "nível": (1, 3, 2)}))
    assert [(one.key, one.options) for one in done.questions] == [("level", ("nível", ""))]


@pytest.mark.parametrize(
    ("cells", "total"),
    [
        (("12.500", "920", "3.075"), 16495),
        (("12.500", "0.920", "3.075"), 16.495),
        (("12.5", "920.25", "3.075"), 935.825),
        (("12.501", "920", "3.075"), None),
        (("12.500", "1.920", "3.075"), None),
    ],
)
def test_counts_are_whole_whatever_mark_the_coordinates_have(cells, total):
    done = assembled(places=places({"populacao": cells}))
    if total is None:
        assert [one.setting for one in done.questions] == [Setting.DECIMAL]
    else:
        assert problem_of(done).demand.sum() == pytest.approx(total)


def test_thousands_that_a_spreadsheet_lost_are_remarked_on():
    done = assembled(places=places({"population": (12.5, 920, 3.075)}))
    assert any("people are whole" in one for one in said(done))


def test_the_code_of_a_wider_area_is_not_the_id():
    done = assembled(places=places({"cod_mun": (32, 32, 33), "pop": PEOPLE}))
    assert problem_of(done).place_ids == ("Alto", "Baixo", "Cerro")


def test_a_place_that_repeats_keeps_its_code():
    done = assembled(places="cd_setor,lat,lon,pop\n71,0,10,5\n72,0,10.1,6\n71,0,10,5\n")
    assert done.region is None
    assert "71" in said(done, blocks=True)[0]


def test_other_columns_are_kept_for_rules_and_their_faults_block_nothing():
    columns = {"pop": PEOPLE, "income": (9, "", 7), "owned": ("sim", "não", "sim")}
    done = assembled(places=places(columns | {"slope": (1, "x2", 3), "year": (2022,) * 3}))
    kept = {name: one.values for name, one in done.region.values.items()}
    assert kept == {"pop": PEOPLE, "income": (9, None, 7), "owned": (1, 0, 1)}
    assert done.region.about.read[0].unused == ("slope", "year")


def test_a_site_has_its_own_values():
    done = assembled(places=TOWNS, sites="site,lat,lon,area\nP,0,10.05,300\nQ,0,10.2,900\n")
    assert list(problem_of(done).site_values["area"]) == [300, 900]
