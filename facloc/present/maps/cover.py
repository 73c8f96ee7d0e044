"""The colours and the tips of places, in the models that cover them wholly or in part."""

from collections.abc import Sequence

import numpy as np

from facloc.analysis.measure import Measure
from facloc.core.arrays import Floats
from facloc.core.text import Language
from facloc.core.trips import Cover
from facloc.models.attendance.models import Competing
from facloc.present.families.capacity import divisions
from facloc.present.families.levels import cover_labels
from facloc.present.maps import symbols
from facloc.present.maps.scene import Key
from facloc.present.plan_tables import share_title
from facloc.present.scale import class_labels

SHARES = (0.2, 0.4, 0.6, 0.8)


def by_share(
    share: Floats, breaks: Sequence[float], title: str, tr: Language
) -> tuple[Key, list[str]]:
    """The least share is the darkest."""
    labels = class_labels([100 * step for step in breaks], tr)
    classes = list(zip(symbols.SEQUENTIAL[::-1], labels, strict=True))
    return Key(title, classes), [classes[rank][0] for rank in np.searchsorted(breaks, share)]


def by_cover(measure: Measure, cover: Cover, tr: Language) -> tuple[Key, list[str]]:
    if not cover.lacks:
        is_ours = isinstance(measure.model, Competing)
        title = cover_labels(measure, tr)[0] if is_ours else tr("Expected to come")
        return by_share(cover.share, SHARES, f"{title} (%)", tr)
    labels = cover_labels(measure, tr)
    classes = list(zip(symbols.COVER, labels, strict=False))
    fills = [symbols.COVER[kind] for kind in cover.shortfall]
    if cover.chance is not None:
        # The last kind of shortfall is the one that comes by degrees.
        last = len(cover.lacks)
        classes.append((symbols.PARTLY, tr("{lack} (most are covered)", lack=labels[last])))
        for row in np.flatnonzero((cover.shortfall == last) & (cover.chance > 0.5)):
            fills[row] = symbols.PARTLY
    return Key(tr("Cover"), classes), fills


def shares_in_words(measure: Measure, tr: Language) -> list[list[str]]:
    """For each place's tip: how its demand is divided, and how much of it is covered."""
    lines = [[words] if words else [] for words in divisions(measure, tr)]
    if (cover := measure.cover) is None or cover.chance is None:
        return lines
    title, labels = share_title(measure, tr), cover_labels(measure, tr)
    unmet = measure.demand * (1 - cover.chance)
    for row, own in enumerate(lines):
        own.append(f"{title}: {tr.percent(cover.chance[row])}")
        if cover.lacks and (kind := cover.shortfall[row]):
            own.append(f"{labels[kind]}: {tr.number(unmet[row], measure.problem.demand_decimals)}")
    return lines
