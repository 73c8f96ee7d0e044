"""Roads from their tags, in whichever format they came, with a count of what is left out."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice, product

from facloc.core.road_map import CLOSED, Way
from facloc.intake.travel.options import Mode
from facloc.intake.travel.osm_tags import KEYS, KINDS, NO_ROADS, Tags, kind_of, way_of

BLANKS = {"", "nan", "none", "null"}  # as pandas and databases write a missing value
MOST_COMBINATIONS = 1000  # of one road's listed values; real ones have a dozen

_LISTED = re.compile(r"'([^']*)'|\"([^\"]*)\"|([^\s,'\"\[\]]+)")
_RANK = {kind: rank for rank, kind in enumerate(KINDS)}
_UNSTATED = 'highway=""'


def values_in(cell: str) -> list[str]:
    """Where OSMnx has joined ways that differ, it writes a list of their values."""
    listed = _LISTED.findall(cell) if cell.startswith("[") and cell.endswith("]") else []
    return ["".join(one) for one in listed] or [cell]


def has_osm_classes(cells: Iterable[str]) -> bool:
    return any(
        any(map(kind_of, _classes(one.lower()))) for cell in set(cells) for one in values_in(cell)
    )


class TagReader:
    """The reader of road tags, for one way of travelling.

    `left_out` counts the ways that were refused, by the tag that decided it.
    """

    def __init__(self, mode: Mode) -> None:
        self.mode = mode
        self.left_out: Counter[str] = Counter()
        self._known: dict[tuple[object, ...], Way | str] = {}

    def way(self, tags: Tags, *, is_osm: bool = True) -> Way | None:
        """Outside OpenStreetMap, a class that it does not have is a road, and so is none."""
        return self.kept(self.read(tags, is_osm=is_osm))

    def kept(self, way: Way | str) -> Way | None:
        if isinstance(way, Way):
            return way
        self.left_out[way] += 1
        return None

    def read(self, tags: Tags, *, is_osm: bool) -> Way | str:
        """The way, or else the tag that closes it."""
        key = (is_osm, *map(tags.get, KEYS))
        if (way := self._known.get(key)) is None:
            way = self._known[key] = self._strictest(tags, is_osm)
        if isinstance(way, str):
            return way
        return way._replace(name=values_in(tags.get("name") or tags.get("ref", ""))[0])

    def _strictest(self, tags: Tags, is_osm: bool) -> Way | str:
        """Joined ways lie end to end, so a trip must be allowed on each of them."""
        given = {key: values_in(tags[key].lower()) for key in KEYS if key in tags}
        classes = (one for cell in given.get("highway", [""]) for one in _classes(cell))
        given["highway"] = [
            one if is_osm or kind_of(one) or one in NO_ROADS else "road" for one in classes
        ]
        given |= {key: [";".join(given[key])] for key in given if key.startswith("maxspeed")}
        ways = []
        for values in islice(product(*given.values()), MOST_COMBINATIONS):
            part = {key: one for key, one in zip(given, values, strict=True) if one not in BLANKS}
            if (way := way_of(part, self.mode)) is None:
                return self._cause(part)
            ways.append(way)
        forward = CLOSED if any(one.forward_kph == CLOSED for one in ways) else ways[0].forward_kph
        back = CLOSED if any(one.backward_kph == CLOSED for one in ways) else ways[0].backward_kph
        return Way(max((one.kind for one in ways), key=_RANK.__getitem__), "", forward, back)

    def _cause(self, tags: Tags) -> str:
        """The first tag with which the way is closed, its class before any other."""
        if "highway" not in tags:
            return _UNSTATED
        so_far = {}
        for key, value in tags.items():
            so_far[key] = value
            if way_of(so_far, self.mode) is None:
                break
        return f"{key}={value[:40]}"


def _classes(value: str) -> list[str]:
    """OpenStreetMap puts a semicolon between the values of ways that were joined."""
    return [_highway(one.strip()) for one in value.split(";")]


def _highway(name: str) -> str:
    """Geofabrik's classes differ from OpenStreetMap's in these."""
    return "track" if name.startswith("track_grade") else "road" if name == "unknown" else name
