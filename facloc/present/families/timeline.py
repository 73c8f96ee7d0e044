"""The chart of when each site opens and closes."""

import altair as alt

from facloc.analysis.measure import Measure
from facloc.core.text import Language
from facloc.present.charts import Spec, localised
from facloc.present.families.schedule import EVENTS, events, period_names
from facloc.present.maps.symbols import GREEN, NAVY, VERMILION

MOST_ROWS = 40


def changing_sites(measure: Measure) -> list[str]:
    """In the order of their first change. A network built from nothing comes last."""
    changes = [one for one in events(measure) if one.kind != "stays"]
    if not measure.problem.existing:
        changes.sort(key=lambda one: one.period == 0)
    return list(dict.fromkeys(one.site for one in changes))


def timeline_chart(measure: Measure, tr: Language) -> Spec:
    """A row for each of the first `MOST_ROWS` sites that change."""
    sites, periods = changing_sites(measure)[:MOST_ROWS], period_names(measure, tr)
    names = measure.problem.names_of(sites)
    labels = {
        site: name if names.count(name) == 1 else f"{name} ({site})"
        for site, name in zip(sites, names, strict=True)
    }
    rows = [
        {
            "site": labels[one.site],
            "period": periods[one.period],
            "event": tr.say(EVENTS[one.kind]),
            "label": f"{labels[one.site]}, {periods[one.period]}: {tr.say(EVENTS[one.kind])}",
        }
        for one in events(measure)
        if one.site in labels
    ]
    kinds, legend = [*map(tr.say, EVENTS.values())], alt.Legend(title=None, orient="bottom")
    marks = alt.Chart({"values": rows}, height=90 + 24 * len(sites)).mark_point(
        filled=True, size=130, opacity=1
    )
    chart = marks.encode(
        x=alt.X("period:N", title=None).scale(domain=periods).axis(labelAngle=0, orient="top"),
        y=alt.Y("site:N", title=None)
        .scale(domain=[*labels.values()])
        .axis(grid=True, labelLimit=200),
        color=alt.Color("event:N", legend=legend).scale(
            domain=kinds, range=[GREEN, NAVY, VERMILION]
        ),
        shape=alt.Shape("event:N", legend=legend).scale(
            domain=kinds, range=["triangle-up", "circle", _CROSS]
        ),
        description="label:N",
        tooltip=alt.Tooltip("label:N"),
    )
    return localised(chart, tr)


_CROSS = "M-1-.6-.6-1 0-.4.6-1 1-.6.4 0 1 .6.6 1 0 .4-.6 1-1 .6-.4 0Z"
