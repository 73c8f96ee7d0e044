"""The colours of places, in the models that cover them wholly or in part."""

import numpy as np

from facloc.analysis.measure import Measure
from facloc.core.text import Language
from facloc.core.trips import Cover
from facloc.models.measured import Shading
from facloc.present.maps import symbols
from facloc.present.maps.scene import Key
from facloc.present.scale import class_labels


def by_share(shading: Shading, tr: Language) -> tuple[Key, list[str]]:
    """The least share is the darkest."""
    title, share, breaks = shading
    labels = class_labels([100 * step for step in breaks], tr)
    classes = list(zip(symbols.SEQUENTIAL[::-1], labels, strict=True))
    return Key(title, classes), [classes[rank][0] for rank in np.searchsorted(breaks, share)]


def by_cover(measure: Measure, cover: Cover, tr: Language) -> tuple[Key, list[str]]:
    labels = measure.cover_labels(tr)
    classes = list(zip(symbols.COVER, labels, strict=False))
    fills = [symbols.COVER[kind] for kind in cover.shortfall]
    if cover.chance is not None:
        # The last kind of shortfall is the one that comes by degrees.
        last = len(cover.lacks)
        classes.append((symbols.PARTLY, tr("{lack} (most are covered)", lack=labels[last])))
        for row in np.flatnonzero((cover.shortfall == last) & (cover.chance > 0.5)):
            fills[row] = symbols.PARTLY
    return Key(tr("Cover"), classes), fills
