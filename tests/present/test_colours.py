"""Whatever differs by colour alone must differ for every reader, and on a grey print."""

import re
from itertools import combinations

import numpy as np
import pytest

from facloc import Plan, PMedian
from facloc.core.text import ENGLISH
from facloc.present.charts import convergence_chart, distribution_chart, lines_chart
from facloc.present.comparison import Comparison
from facloc.present.families.load_chart import STATE_COLOURS
from facloc.present.figures import key_figures
from facloc.present.maps import symbols
from facloc.studies.outcome import Outcome
from tests.towns import solved

TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
# On linear RGB. The three dichromacies are Machado, Oliveira and Fernandes's (2009), at severity 1.
SIGHTS = {
    "usual": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
    "grey": [TO_XYZ[1]] * 3,
}
APART = 7  # in CIELAB, where about 2 is just noticeable
SCALES = {
    "trips": (*symbols.SEQUENTIAL, symbols.UNSERVED),
    "changes": (*symbols.DIVERGING, symbols.UNSERVED),
    "cover": (*symbols.COVER, symbols.PARTLY, symbols.UNSERVED),
    "load": STATE_COLOURS,
}
every_sight = pytest.mark.parametrize("sight", SIGHTS)


def seen(colour, sight):
    """In CIELAB."""
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    xyz = TO_XYZ @ np.clip(SIGHTS[sight] @ linear, 0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def confused(colours, sight, apart=APART):
    return [
        (one, other)
        for one, other in combinations(colours, 2)
        if np.linalg.norm(seen(one, sight) - seen(other, sight)) < apart
    ]


def test_the_simulation_confuses_what_is_known_to_be_confused():
    assert seen("#ff0000", "usual") == pytest.approx([53.24, 80.09, 67.20], abs=0.05)
    red_and_green = ["#c8553d", "#7f8a35"]
    assert not confused(red_and_green, "usual", apart=50)
    assert confused(red_and_green, "deutan")
    assert confused(red_and_green, "grey")


@every_sight
@pytest.mark.parametrize("scale", SCALES)
def test_the_classes_of_a_scale_stay_apart(scale, sight):
    assert confused(SCALES[scale], sight) == []


@every_sight
def test_catchments_stay_apart(sight):
    """Eight must fit among the light colours, so in grey the steps are smaller."""
    assert confused(symbols.PASTELS, sight, apart=5 if sight == "grey" else APART) == []


@every_sight
def test_the_bars_of_today_and_six_plans_stay_apart(towns, sight):
    chart = distribution_chart(Comparison([solved(towns, PMedian(2))], ENGLISH))
    colours = chart["encoding"]["color"]["scale"]["range"]
    assert len(colours) >= 7
    assert confused(colours, sight) == []


@pytest.mark.parametrize(
    "names",
    [
        ["candidate", "kept", "new", "closed", "required", "banned", "competitor", "cut-off"],
        ["room", "full", "over"],
        ["kept-base", "new-base", "lowered-base", "closed"],
        [f"{what}-{level}" for what in ("kept", "new", "lowered", "closed") for level in (1, 2, 3)],
    ],
)
def test_symbols_differ_without_their_colours(names):
    assert len({re.sub(r"#\w+", "", symbols.SHAPES[name]) for name in names}) == len(names)


def test_lines_differ_in_dashes_or_width():
    lines = {name: line for name, line in symbols.LINES.items() if name != "road"}  # or routes
    for one, other in combinations(lines.values(), 2):
        assert one.dashes != other.dashes or abs(one.width - other.width) > 1


def test_the_series_of_a_chart_differ_in_dashes_or_shape():
    series = {str(name): [(1, name)] for name in range(10)}
    lines = lines_chart(series, ENGLISH, x_title="", y_title="")["encoding"]
    assert lines["strokeDash"]["field"] == lines["color"]["field"]
    assert lines["strokeDash"]["legend"]["symbolType"] == "stroke"
    race = convergence_chart(series, {}, ENGLISH, y_title="", y_range=(0, 9))
    assert len(set(race["layer"][1]["encoding"]["shape"]["scale"]["range"])) >= len(series)


def test_a_change_for_the_worse_says_so(towns):
    best = solved(towns, PMedian(2))
    lone = Outcome(best.scenario.with_plan(Plan.of(["01"])), best.dataset)
    figures = [*key_figures(best, ENGLISH), *key_figures(lone, ENGLISH)]
    told = {(one.better, "worse" in one.change) for one in figures if one.better is not None}
    assert told == {(True, False), (False, True)}
