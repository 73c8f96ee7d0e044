import re

import pytest

from tests.espirito_santo import best_average, ids


def test_the_fewest_moves_and_the_fewest_sites(home):
    home.go_to("What if?")
    rows = home.sheet("Fewest moves")
    assert [rows[str(n)][0] for n in range(5)] == [best_average(max_moves=n) for n in range(5)]
    assert rows["2"][3].count("→") == 2
    home.enter("Cost of one move (person-km), optional", 1_000_000)
    assert "At that cost, 1 move pays best." in home.text

    home.press("How many sites")
    today = float(best_average(max_moves=0))
    enough = next(p for p in range(22, 28) if float(best_average(p)) <= today)
    assert f"needs only {enough} sites" in home.headline


@pytest.mark.slow
def test_why_not_here_alternatives_and_robustness(home):
    home.go_to("What if?")
    home.press("Why not here")
    home.choose("Site", "Pancas")
    expected = best_average(required=ids("Pancas"))
    assert re.search(f"Requiring Pancas .* to {expected}", home.headline)
    home.press("Alternatives")
    average = home.sheet("Alternatives")["1"][0]
    assert float(best_average()) < float(average) <= float(best_average()) * 1.051
    home.press("Open no. 1")
    assert f"to {average} km" in home.plan_headline
    home.press("Robustness")
    assert "Over 50 draws" in home.headline
    assert "Chosen in every draw" in home.text
