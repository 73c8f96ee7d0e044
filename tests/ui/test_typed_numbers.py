import pytest

from facloc import InputError
from facloc.core.text import LANGUAGES
from facloc.ui.typed_numbers import read_number


@pytest.mark.parametrize("tr", LANGUAGES.values(), ids=LANGUAGES)
@pytest.mark.parametrize(
    ("typed", "label", "number"),
    [
        ("50%", "By (%)", 50),
        (" -12,5 % ", "By (%)", -12.5),
        ("50 por cento", "By (%)", 50),
        ("35 km", "Length (km)", 35),
        ("1.234,5KM", "Length (km)", 1234.5),
        ("35 quilômetros", "Length (km)", 35),
        ("8 minutes", "In time means (min)", 8),
        ("40 km/h", "Speed (km/h)", 40),
        ("9 person-km", "Cost of one move (person-km), optional", 9),
        ("R$ 200", "Cost of one site", 200),
    ],
)
def test_a_number_may_end_in_its_fields_unit(typed, label, number, tr):
    assert read_number(typed, label, tr) == number


@pytest.mark.parametrize(
    "typed", ["35 min", "35 m", "35%", "35 km/h", "km", "", "-", "10²", "3 5", "R$ 35"]
)
def test_another_unit_or_a_tables_mark_is_refused(typed):
    with pytest.raises(InputError, match="is not a number for “Length"):
        read_number(typed, "Length (km)", LANGUAGES["en"])
