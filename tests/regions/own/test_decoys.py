"""Decoy columns, sheets and totals in clean tables: the result is the same, or a question."""

import random

import openpyxl
import pytest

from facloc import InputError, load_data

TOWNS = ["Alto", "Baixo", "Cerro", "Dunas", "Ermida", "Fonte", "Gruta"]
DECOYS = {
    "People per sq km": lambda draw: draw.randint(5, 9000),
    "Densidade demográfica": lambda draw: round(draw.uniform(1, 900), 2),
    "% population over 60": lambda draw: round(draw.uniform(5, 30), 1),
    "Taxa de casos": lambda draw: round(draw.uniform(0, 9), 2),
    "year": lambda draw: 2022,
    "cod_uf": lambda draw: 32,
    "state_name": lambda draw: "Norte",
    "postcode": lambda draw: draw.randint(29000000, 29999999),
    "risk_level": lambda draw: draw.randint(1, 3),
    "admin_level": lambda draw: 8,
    "cost of living": lambda draw: draw.randint(80, 140),
    "capacity used (%)": lambda draw: draw.randint(40, 99),
    "beds per 1000": lambda draw: round(draw.uniform(0, 4), 1),
    "registered vehicles": lambda draw: draw.randint(0, 40),
    "households": lambda draw: draw.randint(50, 900),
    "notes": lambda draw: draw.choice(["", "checked", "to visit"]),
}
OTHER_SHEETS = {
    "Read me": [["About this file"], ["Figures are provisional."]],
    "Dicionário": [["Campo", "Descrição"], ["lat", "Latitude"], ["lon", "Longitude"]],
    "Budget": [["Item", "Amount"], ["Rent", 1200], ["Staff", 56000], ["Power", 700]],
}


def clean_tables(draw):
    def points(count):
        return {
            "lat": [round(draw.uniform(-20.4, -20.1), 4) for _ in range(count)],
            "lon": [round(draw.uniform(-40.6, -40.3), 4) for _ in range(count)],
        }

    def amounts(count):
        return [draw.randint(100, 9000) for _ in range(count)]

    return {
        "places": {"name": TOWNS, **points(7), "population": amounts(7)},
        "demand": {"town": TOWNS, "births": amounts(7)},
        "sites": {"site": ["P", "Q", "R", "S"], **points(4), "cost": amounts(4)},
        "existing": {"facility": ["Old", "New", "Big"], **points(3), "capacity": amounts(3)},
    }


def rows_of(table):
    return [list(table), *map(list, zip(*table.values(), strict=True))]


def with_decoys(table, draw):
    size = len(next(iter(table.values())))
    decoys = {
        header: [DECOYS[header](draw) for _ in range(size)]
        for header in draw.sample(list(DECOYS), 3)
    }
    columns = [*table.items(), *decoys.items()]
    draw.shuffle(columns)
    rows = rows_of(dict(columns))
    if draw.random() < 0.5:
        label, *_, amount = table
        total = {label: draw.choice(["Total", "TOTAL", "Total geral"]), amount: sum(table[amount])}
        rows.insert(draw.choice([1, len(rows)]), [total.get(header) for header in rows[0]])
    sheets = [("Data", rows), *draw.sample(list(OTHER_SHEETS.items()), draw.randint(0, 2))]
    draw.shuffle(sheets)
    return dict(sheets)


def saved(path, sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def outcome(files):
    problem = load_data(**files, detour=1.3)
    costs = None if problem.fixed_cost is None else problem.fixed_cost.tolist()
    named = problem.place_names, problem.site_names, problem.existing
    return *named, problem.demand.tolist(), problem.travel.tolist(), costs


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("role", ["places", "demand", "sites", "existing"])
def test_decoys_change_nothing_or_raise_a_question(role, seed, tmp_path):
    draw = random.Random(f"{role} {seed}")
    tables = clean_tables(draw)
    files = {
        name: saved(tmp_path / f"{name}.xlsx", {"Data": rows_of(tables[name])})
        for name in dict.fromkeys(["places", role])
    }
    expected = outcome(files)
    files[role] = saved(tmp_path / "decoyed.xlsx", with_decoys(tables[role], draw))
    try:
        found = outcome(files)
    except InputError as error:
        found = str(error)
    assert found == expected or "Choose it with" in found, found
