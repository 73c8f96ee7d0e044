"""Charts, in Altair, with each language's number format."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
from babel.numbers import get_decimal_symbol, get_group_symbol

from facloc.core.text import Language
from facloc.present import comparison_detail
from facloc.present.comparison import Comparison
from facloc.present.maps.symbols import GREEN, GREY, NAVY, VERMILION

Spec = dict[str, Any]

PICK = "pick"  # the name of the selection that a click on a curve makes
# Okabe and Ito's colours.
_SERIES = [GREY, "#0072b2", "#e69f00", GREEN, "#cc79a7", "#56b4e9", VERMILION]
# Bars have no shape or dashes to tell them apart, so these differ in lightness. Today's is first.
_BARS = ["#b8bec8", NAVY, VERMILION, "#f7df7c", "#882255", "#4db08f", "#0069a8"]
# A stretch of each line, since a dot would not show its dashes.
_LINE_LEGEND = alt.Legend(
    title=None,
    orient="top",
    symbolType="stroke",
    symbolSize=900,
    symbolStrokeWidth=2,
    labelLimit=260,
)
_SHAPES = [
    *("circle", "square", "diamond", "cross"),
    *(f"triangle-{way}" for way in ("up", "down", "left", "right")),
    "M-1,-.6L-.6,-1L0,-.4L.6,-1L1,-.6L.4,0L1,.6L.6,1L0,.4L-.6,1L-1,.6L-.4,0Z",  # ×
    "M-1.3,-.4H1.3V.4H-1.3Z",  # a bar
]


def curve_chart(
    points: Sequence[tuple[int, float]],
    tr: Language,
    *,
    x_title: str,
    y_title: str,
    current: int | None,
    today: tuple[int, float] | None,
) -> Spec:
    """Values against counts. `today` is marked with its level, and `current` is highlighted."""
    rows = [
        {"count": count, "value": value, "label": f"{x_title}: {count}"} for count, value in points
    ]
    first, last = min(points)[0], max(points)[0]
    x = alt.X("count:Q", title=x_title).axis(tickMinStep=1, format="d", grid=False)
    x = x.scale(domain=[min(first, today[0] if today else first), last], nice=False, padding=14)
    y = alt.Y("value:Q", title=y_title).scale(zero=False, nice=False, padding=14)
    curve = alt.Chart({"values": rows}).encode(x=x, y=y)
    tooltip = [
        alt.Tooltip("count:Q", title=x_title),
        alt.Tooltip("value:Q", title=y_title, format=",.2f"),
    ]
    layers = [curve.mark_line(color=NAVY, aria=False), _dots_to_pick(curve, current, tooltip)]
    if today is not None:
        marked = alt.Chart({"values": [{"count": today[0], "value": today[1]}]})
        label = marked.mark_text(text=tr("Today"), color=VERMILION, align="left", dx=9, dy=-11)
        layers = [
            marked.mark_rule(color=VERMILION, strokeDash=[5, 4], aria=False).encode(y=y),
            marked.mark_point(shape="diamond", size=190, color=VERMILION, aria=False).encode(x, y),
            label.encode(x, y),
            *layers,
        ]
    return localised(alt.layer(*layers).properties(height=360), tr)


def trade_off_chart(
    points: Sequence[tuple[int, float, float]],
    tr: Language,
    *,
    titles: tuple[str, str, str],
    current: int | None,
) -> Spec:
    """Two figures against each other. A point is a count, which labels it, then its x and y."""
    name, x_title, y_title = titles
    rows = [{"count": at, "x": x, "y": y, "label": f"{name}: {at}"} for at, x, y in points]
    xs = [x for _, x, _ in points]
    span = [min(xs), max(*xs, 1.01 * min(xs))]  # or a trifle would fill the whole width
    curve = alt.Chart({"values": rows}).encode(
        x=alt.X("x:Q", title=x_title).scale(domain=span, zero=False, nice=False, padding=24),
        y=alt.Y("y:Q", title=y_title).scale(nice=False, padding=24),
    )
    tooltip = [
        alt.Tooltip("count:Q", title=name),
        alt.Tooltip("x:Q", title=x_title, format=",.2f"),
        alt.Tooltip("y:Q", title=y_title, format=",.2f"),
    ]
    layers = (
        curve.mark_line(color=NAVY, aria=False).encode(order="count:Q"),
        curve.mark_text(dy=-15, aria=False).encode(text="count:Q"),
        _dots_to_pick(curve, current, tooltip),
    )
    return localised(alt.layer(*layers).properties(height=360), tr)


def _dots_to_pick(curve: alt.Chart, current: int | None, tooltip: list[alt.Tooltip]) -> Any:
    """A click on one picks its count."""
    is_current = alt.datum.count == (-1 if current is None else current)
    dots = curve.mark_circle(opacity=1, cursor="pointer").encode(
        size=alt.condition(is_current, alt.value(260), alt.value(110)),
        color=alt.condition(is_current, alt.value(GREEN), alt.value(NAVY)),
        description="label:N",
        tooltip=tooltip,
    )
    return dots.add_params(alt.selection_point(PICK, fields=["count"], toggle=False))


def lines_chart(
    series: Mapping[str, Sequence[tuple[float, float]]],
    tr: Language,
    *,
    x_title: str,
    y_title: str,
    percent: bool = False,
) -> Spec:
    """One line per name. With `percent`, x is a share."""
    form = ".0%" if percent else ",~f"
    rows = [{"name": name, "x": x, "y": y} for name, points in series.items() for x, y in points]
    legend = _LINE_LEGEND if len(series) > 1 else None
    chart = alt.Chart({"values": rows}, height=320).encode(
        x=alt.X("x:Q", title=x_title).axis(format=form),
        y=alt.Y("y:Q", title=y_title).scale(zero=False),
        color=alt.Color("name:N", sort=None, legend=legend).scale(
            range=_SERIES[len(series) == 1 :]
        ),
        strokeDash=alt.StrokeDash("name:N", sort=None, legend=legend),
        tooltip=[
            alt.Tooltip("x:Q", title=x_title, format=form),
            alt.Tooltip("y:Q", title=y_title, format=",.2f"),
        ],
    )
    return localised(chart.mark_line(point=True), tr)


def convergence_chart(
    plans: Mapping[str, Sequence[tuple[float, float]]],
    bounds: Mapping[str, Sequence[tuple[float, float]]],
    tr: Language,
    *,
    y_title: str,
    y_range: tuple[float, float],
) -> Spec:
    """Each method's values against seconds. Methods differ in shape as well as in colour."""
    plan, bound, x_title = tr("Best plan"), tr("Bound"), tr("Seconds")
    rows = [
        {"method": name, "kind": kind, "x": x, "y": y, "last": position == len(points)}
        for kind, series in ((plan, plans), (bound, bounds))
        for name, points in series.items()
        for position, (x, y) in enumerate(points, 1)
    ]
    names, legend = (
        list(plans),
        alt.Legend(title=None, orient="bottom", columns=2, labelLimit=210, symbolOpacity=1),
    )
    powers = [10.0**power for power in range(-3, 5)]
    chart = alt.Chart({"values": rows}).encode(
        x=alt.X("x:Q", title=x_title).scale(type="log").axis(format=",~g", values=powers),
        y=alt.Y("y:Q", title=y_title).scale(domain=y_range, zero=False, nice=False, padding=14),
        color=alt.Color("method:N", legend=legend).scale(
            domain=names, range=[NAVY, *_SERIES[2:], _SERIES[1], GREY, "#882255", "#111111"]
        ),
    )
    lines = chart.mark_line(interpolate="step-after", clip=True, aria=False).encode(
        strokeDash=alt.StrokeDash("kind:N", legend=_LINE_LEGEND).scale(
            domain=[plan, bound], range=[[1, 0], [5, 4]]
        )
    )
    points = chart.mark_point(filled=True, opacity=0.9, clip=True).encode(
        shape=alt.Shape("method:N", legend=legend).scale(domain=names, range=_SHAPES),
        size=alt.condition(alt.datum.last, alt.value(130), alt.value(25)),
        tooltip=[
            alt.Tooltip("method:N", title=tr("Method")),
            alt.Tooltip("kind:N", title=tr("Line")),
            alt.Tooltip("x:Q", title=x_title, format=",.3f"),
            alt.Tooltip("y:Q", title=y_title, format=",.3f"),
        ],
    )
    return localised(alt.layer(lines, points).properties(height=540), tr)


def distribution_chart(comparison: Comparison) -> Spec:
    tr, names = comparison.tr, [entry.label(comparison.tr) for entry in comparison.entries]
    labels, shares = comparison_detail.trip_shares(comparison)
    rows = [
        {"plan": name, "trip": label, "share": share}
        for name, row in zip(names, shares, strict=True)
        for label, share in zip(labels, row, strict=True)
    ]
    trip, share = tr("Trip ({unit})", unit=comparison.unit), tr("Share of demand")
    chart = alt.Chart({"values": rows}, height=320).mark_bar()
    return localised(
        chart.encode(
            x=alt.X("trip:N", title=trip, sort=None).axis(labelAngle=0),
            xOffset=alt.XOffset("plan:N", sort=None),
            y=alt.Y("share:Q", title=share).axis(format=".0%"),
            color=alt.Color("plan:N", title=None, sort=None, legend=alt.Legend(orient="top")).scale(
                range=_BARS
            ),
            tooltip=[
                alt.Tooltip("plan:N", title=tr("Plan")),
                alt.Tooltip("trip:N", title=trip),
                alt.Tooltip("share:Q", title=share, format=".1%"),
            ],
        ),
        tr,
    )


def localised(chart: Any, tr: Language) -> Spec:
    number = {
        "decimal": get_decimal_symbol(tr.code),
        "thousands": get_group_symbol(tr.code),
        "grouping": [3],
        "currency": ["", ""],
    }
    # As a Vega-Lite specification. Validating it would take longer than solving a curve.
    spec: Spec = chart.to_dict(validate=False) | {"config": {"locale": {"number": number}}}
    return spec
