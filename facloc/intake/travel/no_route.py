"""How a table says that there is no route: in words, or by a figure that no trip has."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Floats
from facloc.intake.sheet import Cell, as_words
from facloc.intake.weighing import HINT, PROOF, SIGN, weigh

_SIGNS = {"inf", "Inf", "INF", "+inf", "Infinity", "infinity", "∞"}
_PHRASES = (
    "no route; no path; no road; no access; unreachable; not reachable; zero results; sem rota; "
    "sem acesso; sem caminho; sem ligação; sem estrada; inacessível; infinito"
)
NO_ROUTE = frozenset(
    _SIGNS
    | {
        form
        for phrase in _PHRASES.split("; ")
        for spelt in (phrase, phrase.replace(" ", "_"))
        for form in (spelt, spelt.upper(), spelt.capitalize(), spelt.title())
    }
)
_NINES = re.compile(r"9{3,}(\.9+)?")
_NEGATIVE = re.compile(r"-(1|(?P<nines>9{2,}))([.,]0+)?")
_LARGEST_INTEGERS = {2**15 - 1, 2**16 - 1, 2**31 - 1, 2**32 - 1}
BEYOND_ANY_TRIP = 1e9  # even in metres


class Marker(NamedTuple):
    """A figure that stands for "no route", or may do so."""

    figure: float
    is_certain: bool


def negative_markers(cells: Sequence[Cell], distinct: Collection[Cell]) -> list[Cell]:
    """A lone -1 may be a slip, and is left to be refused."""
    found = [(cell, _NEGATIVE.fullmatch(as_words(cell))) for cell in distinct]
    marks = (cell for cell, form in found if form and (form["nines"] or cells.count(cell) > 1))
    return sorted(marks, key=as_words)


def large_marker(values: Floats) -> Marker | None:
    """The largest figure, if it looks like a code or lies far beyond the rest."""
    figures = values[np.isfinite(values)]
    largest = float(figures.max(initial=0))
    if not (longest_trip := figures[figures < largest].max(initial=0)):
        return None
    written, leap = as_words(largest), largest / longest_trip
    is_code = bool(_NINES.fullmatch(written)) or largest in _LARGEST_INTEGERS
    is_round = bool(re.fullmatch(r"10{3,}", written))
    evidence = (
        (SIGN + SIGN * (leap >= 3)) * (is_code and leap >= 1.2),
        PROOF * (largest >= BEYOND_ANY_TRIP),
        HINT * (leap >= 10) + (SIGN + HINT) * (is_round and leap >= 20),
    )
    verdict = weigh({"marker": evidence, "trip": SIGN})
    return Marker(largest, not verdict.in_doubt) if "marker" in verdict.close else None
