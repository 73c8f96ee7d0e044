import geopandas as gpd
import pytest


@pytest.fixture
def towns():
    """Four towns on one meridian, a tenth of a degree apart."""
    columns = {
        "code": ["a", "b", "c", "d"],
        "name": ["Alto", "Baixo", "Campo", "Dunas"],
        "population": [100, 20, 30, 400],
        "district": ["north", "north", "south", "south"],
    }
    points = gpd.points_from_xy([-40.0] * 4, [-19.0, -19.1, -19.2, -19.3])
    return gpd.GeoDataFrame(columns, geometry=points, crs=4326)
