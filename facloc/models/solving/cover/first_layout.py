"""A first plan of vehicles or levels, for the search for the most cover."""

from dataclasses import replace

import numpy as np

from facloc.core.arrays import Positions
from facloc.models.search import Search
from facloc.models.solving.cover.most.layout import Layout
from facloc.models.solving.median.reach import greedy_cover
from facloc.models.solving.view import View


def first_layout(view: View, layout: Layout, search: Search) -> tuple[Positions | None, float]:
    """As `most_like_today`. Where that runs out of time, a greedy cover keeps the longest trip.

    Each place must have an allowed site within that trip.
    """
    placed, staying = layout.most_like_today(search)
    if placed is not None or view.longest_trip is None or staying == -np.inf:
        return placed, staying
    top, low = layout.kind == len(layout.counts) - 1, layout.low.copy()
    cover = greedy_cover(replace(view, kept=0), view.reach & (layout.high[top] > 0))
    low[top] = np.maximum(low[top], cover).clip(max=layout.high[top])
    if low[top].sum() > layout.counts[-1]:
        return None, staying
    return replace(layout, low=low).most_like_today(search)[0], staying
