import csv
import json
from pathlib import Path


def test_solve_starts_from_a_service_in_minutes(facloc):
    done = facloc("solve p-median --state sergipe --service inss --unit min --max-moves 0 --json")
    answer = json.loads(done.out)
    assert answer["travel_unit"] == "min"
    assert "Aracaju" in answer["today"]["open_names"]
    told = facloc("solve perinatal --state RR --service perinatal").out
    assert "Obstetric beds are not known" in " ".join(told.split())


def test_a_sweep_takes_a_service_and_minutes(facloc):
    facloc("sweep --state RR,AP --service oncology --unit min --p 2 --workers 1")
    with Path("sweep.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["Unit of travel"] for row in rows] == ["min", "min"]
    assert all("licensed cancer services" in " ".join(row.values()) for row in rows)
