"""What OpenStreetMap's tags mean for a car or for a walker."""

import re
from collections.abc import Mapping

from facloc.core.road_map import CLOSED, UNKNOWN, RoadKind, Way
from facloc.core.text import text
from facloc.intake.travel.options import Mode

Tags = Mapping[str, str]

# The speeds are assumptions, for roads that have no speed limit in the data.
KINDS = {
    "motorway": RoadKind(text("Motorway"), 90),
    "trunk": RoadKind(text("Trunk road"), 70),
    "primary": RoadKind(text("Primary road"), 50),
    "secondary": RoadKind(text("Secondary road"), 40),
    "tertiary": RoadKind(text("Tertiary road"), 35),
    "unclassified": RoadKind(text("Minor road"), 30),
    "road": RoadKind(text("Road")),
    "residential": RoadKind(text("Residential street"), 25),
    "living_street": RoadKind(text("Shared street"), 10),
    "track": RoadKind(text("Track"), 15),
    "service": RoadKind(text("Service road"), 15, is_minor=True),
    "path": RoadKind(text("Path"), 10),
}
_FOR_WALKERS = {"path", "footway", "pedestrian", "steps", "corridor", "platform"}
_FOR_WALKERS |= {"sidewalk", "crossing"}  # kinds of footway, which some layers give as the class
_FOR_OTHERS = {"cycleway", "bridleway", "busway"}
NO_ROADS = {"proposed", "planned", "construction", "abandoned", "disused", "razed", "demolished"}
NO_ROADS |= {"dismantled", "no", "raceway", "escape", "bus_guideway", "via_ferrata", "elevator"}
NO_ROADS |= {"rest_area", "services", "bus_stop", "emergency_bay", "ladder"}

# The most specific key comes first, and the first that is there decides.
_ACCESS = {"drive": ("motorcar", "motor_vehicle", "vehicle", "access"), "walk": ("foot", "access")}
_OPEN = {"yes", "designated", "permissive", "destination", "customers", "official", "discouraged"}
_SHUT = {"no", "private", "permit", "agricultural", "forestry", "delivery", "military"}
_SHUT |= {"emergency", "psv", "bus", "residents", "use_sidepath"}
_CARS_PASS = {"no", "entrance", "arch", "sally_port", "toll_booth", "border_control", "kerb"}
_CARS_PASS |= {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"}
_CARS_PASS |= {"cattle_grid", "height_restrictor", "checkpoint"}
_STOP_WALKERS = {"wall", "fence", "hedge", "retaining_wall", "city_wall", "ditch"}

_ONE_WAY = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
_BY_DIRECTION = ("access", "vehicle", "motor_vehicle", "motorcar", "foot", "maxspeed")
# Every key that bears on who may use a way and how fast, from the general to the specific.
KEYS = (
    *("highway", "area", "service", "motorroad", "junction"),
    *_BY_DIRECTION,
    *reversed(_ONE_WAY),
    "oneway:foot",
    *(f"{key}:{direction}" for key in _BY_DIRECTION for direction in ("forward", "backward")),
)

_SPEED = re.compile(r"(\d+(?:[.,]\d+)?)\s*(mph|knots|km/?h|kph)?")
_KPH_IN = {"mph": 1.609344, "knots": 1.852}
_WALKING_PACE_KPH = 6.0


def kind_of(highway: str) -> str | None:
    if highway in _FOR_WALKERS or highway in _FOR_OTHERS:
        return "path"
    kind = highway.removesuffix("_link")
    return kind if kind in KINDS else None


def way_of(tags: Tags, mode: Mode) -> Way | None:
    """None for what is no road, or is closed to that mode."""
    if (kind := kind_of(tags.get("highway", ""))) is None:
        return None
    usually = _is_usually_open(tags, kind, mode)
    speeds = [
        CLOSED
        if not (flows and _allows(tags, mode, usually, direction))
        else UNKNOWN
        if mode == "walk"
        else speed_in(tags.get(f"maxspeed:{direction}") or tags.get("maxspeed", ""))
        for direction, flows in zip(("forward", "backward"), _flows(tags, mode), strict=True)
    ]
    if speeds == [CLOSED, CLOSED]:
        return None
    return Way(kind, tags.get("name") or tags.get("ref", ""), speeds[0], speeds[1])


def blocks(tags: Tags, mode: Mode) -> bool:
    """Whether a node with a `barrier` tag cannot be passed."""
    barrier = tags["barrier"]
    usually = barrier in _CARS_PASS if mode == "drive" else barrier not in _STOP_WALKERS
    if tags.get("locked") == "yes" or (mode == "drive" and tags.get("kerb") == "raised"):
        usually = False
    return not _allows(tags, mode, usually)


def speed_in(limit: str) -> float:
    """In km/h; of several, the lowest. Words such as "none" or "BR:urban" give no number."""
    if limit == "walk":
        return _WALKING_PACE_KPH
    found = (_SPEED.fullmatch(one.strip()) for one in re.split(r"[;|]", limit))
    speeds = [float(one[1].replace(",", ".")) * _KPH_IN.get(one[2], 1) for one in found if one]
    return min((speed for speed in speeds if speed > 0), default=UNKNOWN)


def _is_usually_open(tags: Tags, kind: str, mode: Mode) -> bool:
    if mode == "walk":
        for_cars = kind == "motorway" or tags.get("motorroad") == "yes"
        return not for_cars and tags["highway"] not in _FOR_OTHERS
    return (
        kind != "path" and tags.get("area") != "yes" and tags.get("service") != "emergency_access"
    )


def _allows(tags: Tags, mode: Mode, usually: bool, direction: str = "") -> bool:
    for key in _ACCESS[mode]:
        if value := tags.get(f"{key}:{direction}") or tags.get(key):
            values = set(value.replace(" ", "").split(";"))
            if values & _OPEN:
                # "access=yes" does not open a footway to cars, nor a bollard.
                return usually or key not in ("access", "vehicle")
            if values & _SHUT:
                return False
    return usually


def _flows(tags: Tags, mode: Mode) -> tuple[bool, bool]:
    """Whether one may go along the way, and against it."""
    if mode == "walk":
        value = tags.get("oneway:foot", "no")
    else:
        implied = tags["highway"] == "motorway" or tags.get("junction") in (
            "roundabout",
            "circular",
        )
        value = next((tags[key] for key in _ONE_WAY if key in tags), "yes" if implied else "no")
    if value == "reversible":  # its direction depends on the hour
        return False, False
    return value not in ("-1", "reverse"), value not in ("yes", "true", "1")
