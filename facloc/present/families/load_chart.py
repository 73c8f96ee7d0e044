"""The chart of each site's load against its capacity."""

import altair as alt

from facloc.analysis.measure import Measure
from facloc.core.text import Language
from facloc.present.charts import Spec, localised
from facloc.present.families.capacity import FULL, fullest_first
from facloc.present.maps.symbols import NAVY, VERMILION

MOST_BARS = 40
STATE_COLOURS = ["#9db4d0", NAVY, VERMILION]


def load_chart(measure: Measure, tr: Language) -> Spec:
    """A bar for the load and a tick for the capacity, of the fullest sites."""
    sites = [one for one in fullest_first(measure, tr) if one.use is not None][:MOST_BARS]
    states, names = [tr("Has room"), tr("Full"), tr("Over capacity")], [one.name for one in sites]
    rows = [
        {
            "site": name if names.count(name) == 1 else f"{name} ({site})",
            "load": load,
            "capacity": capacity,
            "state": states[((use or 0) >= FULL) + ((use or 0) > 1)],
        }
        for site, name, load, capacity, use in sites
    ]
    base = alt.Chart({"values": rows}).encode(
        y=alt.Y("site:N", title=None, sort=None).axis(labelOverlap=False, labelLimit=200),
        tooltip=[
            alt.Tooltip("site:N", title=tr("Site")),
            alt.Tooltip("load:Q", title=tr("Load"), format=",.6~r"),
            alt.Tooltip("capacity:Q", title=tr("Capacity"), format=",.6~r"),
        ],
    )
    title = tr("Load (bar) and capacity (tick)")
    bars = base.mark_bar().encode(
        x=alt.X("load:Q", title=title).axis(tickCount=5),
        color=alt.Color("state:N", legend=alt.Legend(title=None, orient="top")).scale(
            domain=states, range=STATE_COLOURS
        ),
    )
    ticks = base.mark_tick(color="#111", thickness=2).encode(x=alt.X("capacity:Q", title=title))
    return localised(alt.layer(bars, ticks).properties(height=110 + 18 * len(rows)), tr)
