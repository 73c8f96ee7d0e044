"""Each Brazilian state, and all Brazil, as a built-in region."""

from collections.abc import Mapping
from functools import cache
from types import MappingProxyType

from facloc.core.brazil import STATE_CODES
from facloc.core.errors import InputError
from facloc.core.region import Region, Words
from facloc.core.resources import GEO_DATA
from facloc.core.text import text
from facloc.intake.folder import read_region
from facloc.intake.schema import ColumnSpec, plain
from facloc.intake.table import read_table

BRAZIL = "BR"
STATES = dict(sorted(STATE_CODES.values(), key=lambda state: plain(state[1])))
FOLDERS = GEO_DATA / "brazil"  # holds a case folder for each abbreviation

_CODE_OF = dict.fromkeys(("br", "brasil", "brazil"), BRAZIL) | {
    plain(spelling): code
    for number, (code, name) in STATE_CODES.items()
    for spelling in (number, code, name)
}


def state_title(code: str) -> Words:
    code = _abbreviation(code)
    if code == BRAZIL:
        return {"en": "Brazil", "pt": "Brasil"}
    return {"en": STATES[code], "pt": STATES[code]}


def load_state(code: str) -> Region:
    """A state by its abbreviation, its name or its IBGE number; or "BR" for all Brazil."""
    return _read(_abbreviation(code))


@cache
def municipalities() -> Mapping[str, str]:
    """The name of every built-in municipality, by its seven-digit IBGE code."""
    table = read_table(FOLDERS / BRAZIL / "places.csv", [ColumnSpec("id"), ColumnSpec("name")])
    names = (name.rpartition(" (")[0] for name in table["name"])  # without the state
    return MappingProxyType(dict(zip(table["id"], names, strict=True)))


@cache
def _read(code: str) -> Region:
    return read_region(FOLDERS / code)


def _abbreviation(spelling: str) -> str:
    if code := _CODE_OF.get(plain(str(spelling))):
        return code
    raise InputError(
        text(
            "There is no state called {state}. Choose from {known}, or BR for all Brazil.",
            state=str(spelling),
            known=", ".join(sorted(STATES)),
        )
    )
