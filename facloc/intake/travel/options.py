"""What the planner says about their travel data, or else what was guessed."""

from typing import Literal

from pydantic import Field

from facloc.core.region import TravelUnit
from facloc.core.value import Value

Kind = Literal["matrix", "links", "lines", "osm", "graphml", "straight"]
FileUnit = Literal["km", "m", "mi", "ft", "min", "s", "h", "d"]
Mode = Literal["drive", "walk"]

USUAL_DETOUR = 1.3
USUAL_KPH: dict[Mode, float] = {"drive": 30, "walk": 4.5}


class TravelOptions(Value):
    """How to read a file of travel.

    None leaves it to the file.

    `unit` is that of the result, and `file_unit` that of a table's own numbers. `detour` applies
    to straight lines, and `speed_kph` wherever minutes must come from lengths. `columns` gives
    headers by role: "origin", "destination", "value" or "one_way".
    """

    kind: Kind | None = None
    unit: TravelUnit | None = None
    file_unit: FileUnit | None = None
    mode: Mode = "drive"
    detour: float = Field(default=USUAL_DETOUR, ge=1, le=10)
    speed_kph: float | None = Field(default=None, gt=0, le=1000)
    part: str | None = None
    crs: str | None = None
    decimal: str | None = None
    columns: dict[str, str] = Field(default_factory=dict)

    @property
    def assumed_kph(self) -> float:
        return self.speed_kph or USUAL_KPH[self.mode]

    def __hash__(self) -> int:
        return hash(self.digest)
