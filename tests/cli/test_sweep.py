import csv
import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from facloc.cli.sweep_options import regions, site_counts
from facloc.studies.sweep import run
from tests.towns import KM, PEOPLE


def table(name="sweep.csv"):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def sweep(facloc, towns):
    return lambda words: facloc(f"sweep --workers 1 {words} --case", towns)


def test_lists_ranges_and_all_states_are_understood():
    assert site_counts(["5,10, 20-22", "10-30:10"]) == [5, 10, 20, 21, 22, 30]
    assert list(regions(["ba,Sergipe", "29"], ["rio-perinatal"])) == ["BA", "SE", "rio-perinatal"]
    assert len(regions(["all"], [])) == 27


def test_the_table_has_a_row_for_each_job_and_labels_the_draws_as_assumed(sweep):
    ran = sweep("--p 1,8 --draws 1")
    assert ran.code == 0
    assert "optimal: 2; invalid: 2" in ran.out
    assert "Jobs done: 4 of 4." in ran.err
    data, perturbed, too_many, _ = table()
    best = min(sum(n * abs(km - at) for n, km in zip(PEOPLE, KM, strict=True)) for at in KM)
    assert (float(data["Objective"]), float(data["Gap"])) == pytest.approx((best, 0), abs=1e-6)
    assert float(data["Average trip"]) == pytest.approx(best / sum(PEOPLE))
    assert (data["Open sites"], data["Codes of open sites"]) == ("</script>", "05")
    assert perturbed["Objective"] != data["Objective"]
    assert "lognormal" in perturbed["Assumptions"]
    assert "lognormal" not in data["Assumptions"]
    assert (too_many["Status"], too_many["Objective"]) == ("invalid", "")
    assert "Choose from 1 to 7" in too_many["Notes"]


def test_another_model_takes_its_options_and_agrees_with_solve(sweep, facloc, towns):
    options = "--radius 20 --forbidden=05 --required 01"
    assert sweep(f"--model max-cover {options} --p 2").code == 0
    solved = json.loads(facloc(f"solve max-cover {options} --p 2 --json --case", towns).out)
    (row,) = table()
    assert float(row["Objective"]) == solved["objective"] == PEOPLE[0] + PEOPLE[1] + PEOPLE[6]
    assert row["Codes of open sites"].split("; ") == solved["open"]


def test_an_infeasible_job_is_a_row_with_its_reason(sweep):
    assert sweep("--p 1,4 --longest-trip 30").code == 0
    one, four = table()
    assert (one["Status"], four["Status"]) == ("infeasible", "optimal")
    assert "Raise the number of sites to 3" in one["Notes"]
    assert "--longest-trip 30" in four["Assumptions"]


def test_names_stay_text_and_both_formats_share_the_results(sweep):
    sweep("--p 1 --required 07")
    assert table()[0]["Open sites"] == "'=1+1"
    assert "Already saved: 1." in sweep("--p 1 --required 07 -o sweep.xlsx").out
    cells = {head.value: cell for head, cell in openpyxl.load_workbook("sweep.xlsx").active.columns}
    assert (cells["Open sites"].value, cells["Open sites"].data_type) == ("=1+1", "s")
    assert (cells["Codes of open sites"].value, cells["p"].value) == ("07", 1)


def test_an_interrupted_sweep_resumes(sweep, monkeypatch):
    def until_the_third(subject, settings, job, run_job=run.run_job):
        if job.p == 3:
            raise KeyboardInterrupt
        return run_job(subject, settings, job)

    with monkeypatch.context() as patch:
        patch.setattr(run, "run_job", until_the_third)
        stopped = sweep("--p 1-4")
    assert stopped.code == 130
    assert "run the same command to resume" in stopped.err
    assert "Jobs: 4. Already saved: 2." in sweep("--p 1-4").out
    assert [row["p"] for row in table()] == ["1", "2", "3", "4"]


def test_only_its_own_unedited_table_is_replaced_unasked(sweep):
    assert sweep("--p 1").code == sweep("--p 1-2").code == 0
    Path("sweep.csv").write_text("my edits")
    assert "add --force" in sweep("--p 1-2").err
    assert "What differs: seed" in sweep("--p 1-2 --seed 1 --force").err
    assert Path("sweep.csv").read_text() == "my edits"
    assert sweep("--p 1-2 --force").code == 0
    assert len(table()) == 2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--p 0", "--p cannot hold “0”"),
        ("--p 9-3", "rising ranges"),
        ("--p 1-999999999", "fewer values of p"),
        ("--p 2 --draws 99999999", "fewer draws"),
        ("--p 2 --state XX", "no state called XX"),
        ("--p 2 --model set-cover", "one number of sites"),
        ("--p 2 --model dynamic-p-median", "one number of sites"),
        ("--p 2 --method guess", "no method called guess"),
        ("--p 2 --radius 3", "option of neither sweep nor p-median"),
        ("--p 2 --model max-cover --radius", "--radius is missing"),
        ("--p 2 --model max-cover --radius far", "cannot be far"),
        ("--p 2 --noise nan", "noise cannot be nan"),
        ("--p 2 -o table.txt", "neither .csv nor .xlsx"),
        ("--p 2 -o nowhere/table.csv", "cannot be kept"),
        ("--p 2 --scheduler=", "Give a host and a port"),
        ("--p 2 --scheduler= --workers 2", "exclude each other"),
    ],
)
def test_bad_input_is_explained_before_anything_is_written(facloc, words, message):
    ran = facloc(f"sweep {words}")
    assert ran.code == 2
    assert message in ran.err
    assert list(Path().glob("*.*")) == []


def test_without_dask_the_extra_is_named(facloc, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ran = facloc("sweep --p 2 --scheduler 127.0.0.1:8786")
    assert ran.code == 2
    assert ".[dask]" in ran.err


def test_other_commands_load_neither_dask_nor_the_sweep():
    script = "import sys, facloc.cli.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[2])
    assert {b"dask", b"distributed", b"facloc.studies.sweep"}.isdisjoint(loaded.split())
