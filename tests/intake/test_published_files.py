"""Files as the agencies publish them, against the figures that they publish."""

import numpy as np
import pytest

from facloc.intake.geography.coordinates import locate
from facloc.intake.reading import read_sheet
from facloc.intake.source import Source
from facloc.intake.values import read_numbers


@pytest.mark.parametrize(
    ("file", "header", "rows", "total"),
    [
        ("spreadsheets/sidra_4714_2022.xlsx", "2022", 5570, 203_080_756),
        ("spreadsheets/sidra_202_1991_2000_2010.xlsx", "1991", 5566, 146_825_475),
        ("spreadsheets/sidra_202_1991_2000_2010.xlsx", "2010", 5566, 190_755_799),
        ("spreadsheets/ibge_estimativa_dou_2024.xls", "POPULAÇÃO ESTIMADA", 5570, 212_583_750),
        ("spreadsheets/tabnet_sih_dec2019_latin1.csv", "Internações", 5569, 965_053),
        ("spreadsheets/tabnet_sih_dec2019_latin1.csv", "Valor_total", 5569, 1_274_753_431.54),
        ("geo/br_population.csv", "pop_2022", 5570, 203_080_756),
    ],
)
def test_a_column_adds_up_to_its_published_total(test_data, file, header, rows, total):
    sheet = read_sheet(Source.at(test_data / file))
    numbers = read_numbers(sheet, header)
    assert (len(sheet), np.nansum(numbers.values)) == (rows, pytest.approx(total, abs=0.005))
    assert not any(finding.blocks for finding in (*sheet.findings, *numbers.findings))


def test_the_states_are_read_without_the_regions_and_the_country(test_data):
    source = Source.at(test_data / "spreadsheets/ibge_estimativa_dou_2024.xls")
    sheet = read_sheet(source, part="BRASIL E UFs")
    assert (len(sheet), read_numbers(sheet, "POPULAÇÃO ESTIMADA").values.sum()) == (27, 212_583_750)


def test_codes_keep_their_zeros_and_names_their_accents(test_data):
    sheet = read_sheet(Source.at(test_data / "spreadsheets/inss_unidades_organicas.csv"))
    assert (sheet.texts("Cód. UO")[0], sheet.findings) == ("02001010", ())
    assert sheet.texts("Nome UO")[0].startswith("AGÊNCIA")


@pytest.mark.parametrize(
    ("file", "lat", "lon", "rows"),
    [
        ("geo/br_seats_ibge.csv", "lat", "lon", 5571),
        ("geo/kelvins_municipios.csv", "latitude", "longitude", 5571),
        ("geo/municipal_health_units_344.csv", "lat", "lon", 344),
        ("geo/sao_paulo_clinics.csv", "lat", "lon", 455),
        ("geo/sao_paulo_tracts_2010.csv", "lat", "lon", 18_363),
        ("osm/poa_hexgrid.csv", "lat", "lon", 1227),
    ],
)
def test_sound_points_have_no_findings(test_data, file, lat, lon, rows):
    sheet = read_sheet(Source.at(test_data / file))
    located = locate(sheet, lat=lat, lon=lon)
    assert (np.isfinite(located.lat).sum(), located.findings, sheet.findings) == (rows, [], ())


@pytest.mark.parametrize(
    ("file", "rows", "km2"),
    [
        ("geo/bairros_166_shapefile_epsg31983.zip", 166, 1200),
        ("geo/bairros_160_pop2010_shapefile.zip", 160, 1200),
        ("geo/tbrugz_es_municipalities.geojson", 78, 46_074),
    ],
)
def test_areas_add_up_to_the_official_area(test_data, file, rows, km2):
    located = locate(read_sheet(Source.at(test_data / file)))
    assert (len(located.lat), located.findings) == (rows, [])
    assert located.area_km2.sum() == pytest.approx(km2, rel=0.025)
    assert sum(len(ring) for area in located.outlines for part in area for ring in part) < 20_000
