"""Build the tables of both Espírito Santo cases from the source tables.

    python -m scripts.build_espirito_santo SOURCE_FOLDER

The seats and the links come from the national network, so build that first. The sources are
credited in each case's `case.toml`, which this script leaves alone.
"""

import sys
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd

from facloc.core.resources import GEO_DATA
from facloc.regions.state_roads import state_roads
from scripts.areas import area_km2
from scripts.municipal import GROUPS, POINT, write_tables


def read_outlines(path: Path) -> Any:
    return gpd.read_file(path).astype({"ibge_code": str}).dissolve("ibge_code")


def write_case(
    name: str, places: pd.DataFrame, outlines: Any, junctions: pd.DataFrame, links: pd.DataFrame
) -> None:
    places = places.assign(area_km2=area_km2(outlines))
    write_tables(GEO_DATA / name, places, outlines.geometry.to_dict(), junctions, links)


def on_todays_map(census: Any, following: Any, parent: Any) -> Any:
    """A municipality not yet created shares its parent's count as at the `following` census."""
    family = parent.where(census.isna(), census.index.to_series())
    share = following / following.groupby(family).transform("sum")
    counts = (share * census.groupby(family).transform("sum")).round()
    # The parent takes what rounding leaves, so that the total stays the census's own.
    return census.sub(counts[census.isna()].groupby(parent).sum(), fill_value=0).fillna(counts)


def main(source: Path) -> None:
    def table(name: str) -> pd.DataFrame:
        return pd.read_csv(source / name, dtype=str).set_index("ibge_code")

    outlines = read_outlines(source / "es_municipalities.geojson")
    roads = state_roads("ES", ())
    points = pd.DataFrame(roads.junctions.model_dump()).set_index("id")
    seats = table("es_seats.csv").assign(lat=points["lat"], lon=points["lon"])
    seats = seats.join(outlines[["mesoregion", "microregion"]])[POINT + GROUPS]
    people = table("es_population.csv").drop(columns="name").astype(float)

    junctions = points.drop(seats.index)
    links = pd.DataFrame(roads.links.model_dump())[["start", "end", "km", "minutes", "kind"]]

    # The Ministry's total is above the census, so only its shares by age are used.
    per_estimated = people["pop_2022"] / people["pop_2022_ms_est"]
    places = seats.assign(
        population=people["pop_2022"].astype(int),
        aged_60=(people["pop60plus_2022_ms_est"] * per_estimated).round().astype(int),
        aged_65=(people["pop65plus_2022_ms_est"] * per_estimated).round().astype(int),
    )
    parent, following = table("es_1980_crosswalk.csv")["parent_1980"], people["pop_2022"]
    for year in (2010, 2000, 1991):
        following = on_todays_map(people[f"pop_{year}"], following, parent)
        places[f"population_{year}"] = following.astype(int)
    write_case("espirito-santo", places, outlines, junctions, links)
    agencies = table("es_inss_agencies.csv")
    units = "INSS " + agencies["municipality"] + " " + agencies["unit_code"]
    units.rename("name").to_csv(GEO_DATA / "espirito-santo" / "units.csv", index_label="site")

    in_1991 = people["pop_1991"].groupby(parent).sum()
    write_case(
        "espirito-santo-1980",
        seats.loc[in_1991.index].assign(population=in_1991.astype(int)),
        read_outlines(source / "es_municipalities_1980.geojson"),
        pd.concat([junctions, seats.drop(in_1991.index)[POINT]]),
        links,
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
