"""Which column of a list of pairs holds the travel."""

from collections.abc import Mapping, Sequence

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.region import TravelUnit
from facloc.intake.meanings import words_of
from facloc.intake.numbers import as_numbers, decimal_mark
from facloc.intake.sheet import Cell, Sheet
from facloc.intake.travel.units import measured_in, scale_in
from facloc.intake.values import SAMPLE
from facloc.intake.weighing import HINT, PROOF, SIGN, Verdict, weigh

AMOUNT = {"cost", "custo", "value", "valor", "weight", "travel", "viagem", "impedance"}
_WHOLE_TRIP = {"total", "agg", "aggregate"}
_ROUTED = {"road", "roads", "network", "route", "routed", "rodoviaria", "rodoviario", "rodovia"}
_ROUTED |= {"estrada", "rota", "rede", "real"}
# The straight line, a part of the trip, or the time of day.
_NOT_THE_TRIP = {"straight", "euclid", "euclidean", "euclidiana", "crow", "reta", "linear", "air"}
_NOT_THE_TRIP |= {"geodesic", "geodesica", "haversine", "circle", "beeline", "aerea", "shape"}
_NOT_THE_TRIP |= {"entry", "exit", "access", "egress", "snap", "wait", "waiting", "espera"}
_NOT_THE_TRIP |= {"departure", "arrival", "start", "end", "saida", "partida", "chegada"}


def weigh_measures(sheet: Sheet, headers: Sequence[str], wanted: TravelUnit | None) -> Verdict[str]:
    """Lengths do not rival times: the `wanted` unit decides, or else the clearest header."""
    said = {header: _by_header(header) for header in headers}
    units = {header: measured_in(header) for header in headers}
    if said and (wanted is None or wanted not in units.values()):
        wanted = units[max(said, key=said.__getitem__)]
    rivals = [header for header in headers if wanted is None or units[header] in (wanted, None)]
    if len(rivals) < 2:
        return weigh({header: said[header] for header in rivals})
    figures: dict[str, Floats] = {}
    for header in sorted(rivals, key=lambda one: -said[one]):
        own = sampled(sheet.columns[header])
        if scale := scale_in(header):
            own = own * scale.times / scale.over
        # The same travel in two units is one reading.
        if not any(_agree(own, other, rounding=0.02) for other in figures.values()):
            figures[header] = own
    return weigh({one: (said[one], PROOF * _adds_up_the_rest(one, figures)) for one in figures})


def sampled(cells: Sequence[Cell]) -> Floats:
    some = cells[:: len(cells) // SAMPLE + 1]
    return as_numbers(some, decimal_mark(some) or ".")


def _by_header(header: str) -> float:
    words = set(words_of(header))
    if words & _NOT_THE_TRIP:
        return HINT
    named = PROOF if measured_in(header) else SIGN if words & AMOUNT else 0
    return HINT * (1 + bool(scale_in(header)) + bool(words & (_WHOLE_TRIP | _ROUTED))) + named


def _adds_up_the_rest(header: str, figures: Mapping[str, Floats]) -> bool:
    parts = [values for other, values in figures.items() if other != header]
    return len(parts) > 1 and _agree(figures[header], np.sum(parts, axis=0), rounding=0.001)


def _agree(one: Floats, other: Floats, *, rounding: float) -> bool:
    known = ~np.isnan(one + other)
    gap = np.abs(one - other)[known]
    return bool(known.any() and gap.max() <= rounding * np.median(np.abs(one[known])))
