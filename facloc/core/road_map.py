"""Roads as a file draws them, before they become links between places."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.findings import Finding
from facloc.core.text import Text

CLOSED, UNKNOWN = 0.0, math.nan


class RoadKind(NamedTuple):
    """A class of road.

    `kph` is the speed to assume, if the kind has its own. `is_minor`: car parks and the like.
    """

    label: Text
    kph: float | None = None
    is_minor: bool = False


class Way(NamedTuple):
    """One line. Each speed may be CLOSED or UNKNOWN. `km` is given where the file states it.

    A bridge or tunnel has a `level` other than 0.
    """

    kind: str
    name: str = ""
    forward_kph: float = UNKNOWN
    backward_kph: float = UNKNOWN
    km: float = UNKNOWN
    level: int = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class RoadMap:
    """The ways of a road file, before they become a network.

    `points` holds the latitude and longitude along each way in turn, `counts` of them for each.

    Ways meet where their points have the same number in `nodes`; without those, wherever they
    touch or cross on one level. `barriers` marks the points that cannot be passed. The main
    `kinds` come first. `left_out` counts the file's other ways, by the tag that rules them out.
    """

    ways: Sequence[Way]
    counts: Positions
    points: Floats
    kinds: Mapping[str, RoadKind]
    nodes: Positions | None = None
    barriers: Flags | None = None
    findings: tuple[Finding, ...] = ()
    left_out: Mapping[str, int] = field(default_factory=dict)
    is_osm: bool = False
