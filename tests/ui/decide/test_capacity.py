import pytest


@pytest.mark.slow
def test_capacity_shows_loads_the_shortfall_and_who_finds_no_room(home):
    home.choose("Aim", "Least travel, within capacity")
    home.enter("Capacity of each site", 500000)
    assert "no site in reach has room for Serra" in home.alert
    home.enter("Capacity of each site", 530000)
    home.enter("Number of sites", 10)
    assert "Proven best" in home.badge
    assert "Capacity is assumed: 530,000 per site." in home.verdict
    assert "72% of the capacity is in use" in home.tab("Load and capacity")

    home.go_to("Who is in reach?")
    home.choose("Aim", "Cover the most, within capacity")
    assert "Near, but full" in home.legend
    assert "Too far" in home.legend
