"""Build geo_data/brazil/services.csv: `python scripts/build_services.py FOLDER`.

FOLDER holds br_services.csv, the counts by municipality that geo_data/README.md describes.
"""

import argparse
import csv
from pathlib import Path

TARGET = Path(__file__).parents[1] / "geo_data" / "brazil" / "services.csv"
MUNICIPALITIES = 5570
# Brazil's total in each source, so that a cut or altered copy is not built in.
TOTALS = {
    "hospitals": 7165,
    "hospitals_sus": 5428,
    "beds": 517_451,
    "beds_sus": 349_880,
    "icu_adult": 44_275,
    "icu_adult_sus": 22_346,
    "icu_neonatal": 10_038,
    "icu_neonatal_sus": 5189,
    "oncology_units": 331,
    "radiotherapy_model_labelled": 117,
    "dialysis_procedures_2025": 19_263_461,
    "primary_care_2022": 40_433,
    "inss_agencies_2013": 1446,
}


def checked_rows(source: Path) -> list[dict[str, str]]:
    with source.open(encoding="utf-8", newline="") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: row["ibge_code"])
    if not len(rows) == len({row["ibge_code"] for row in rows}) == MUNICIPALITIES:
        raise SystemExit(f"{source} must list each of the {MUNICIPALITIES} municipalities once.")
    for column, expected in TOTALS.items():
        if (total := sum(int(row[column]) for row in rows)) != expected:
            raise SystemExit(f"{column} adds up to {total}, not {expected}. Check {source}.")
        whole = column.removesuffix("_sus")
        if any(int(row[column]) > int(row[whole]) for row in rows):
            raise SystemExit(f"{column} exceeds {whole} somewhere. Check {source}.")
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    rows = checked_rows(parser.parse_args().folder / "br_services.csv")
    with TARGET.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["id", *TOTALS])
        writer.writerows([row["ibge_code"], *(row[column] for column in TOTALS)] for row in rows)


if __name__ == "__main__":
    main()
