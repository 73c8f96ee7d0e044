"""The routed trips that the network is fitted to and judged by."""

from pathlib import Path

import pandas as pd

AT_THE_SEAT_KM = 10  # an office further off does not measure a trip from the seat
SHORT_KM = 50
UNITS = ("km", "minutes")


def read_trips(folder: Path) -> pd.DataFrame:
    """From the municipality of an IBGE office (`start`) to another seat (`end`)."""
    offices = pd.read_csv(folder / "br_route_origins.csv", dtype={"ibge_code": str}, index_col=0)
    trips = pd.read_csv(folder / "br_routes.csv.gz", dtype={"ibge_code": str})
    at_a_seat = offices.loc[offices["km_from_seat"] <= AT_THE_SEAT_KM, "ibge_code"]
    trips = trips.assign(start=trips["origin"].map(at_a_seat), end=trips["ibge_code"]).dropna()
    trips = trips[(trips["suspect"] == 0) & (trips["start"] != trips["end"])]
    return trips[["start", "end", *UNITS]].reset_index(drop=True)


def mean_errors(trips: pd.DataFrame, ours: pd.DataFrame) -> dict[str, float]:
    """The mean absolute relative error in each unit, on all trips and on the short ones."""
    errors = (ours[list(UNITS)] / trips[list(UNITS)] - 1).abs()
    found: dict[str, float] = {}
    for prefix, some in (("", errors), ("short_", errors[trips["km"] < SHORT_KM])):
        found[f"{prefix}pairs"] = len(some)
        found |= {prefix + unit: float(some[unit].mean()) for unit in UNITS}
    return found
