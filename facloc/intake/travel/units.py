"""The unit of a table of travel: what its headers say, weighed against the coordinates."""

import re
from typing import NamedTuple

from facloc.core.region import TravelUnit
from facloc.core.text import Text, text
from facloc.intake.meanings import words_of
from facloc.intake.travel.options import FileUnit
from facloc.intake.weighing import HINT, PROOF, SIGN, Verdict, weigh


class Scale(NamedTuple):
    """A file's number × `times` / `over` is in `unit`."""

    name: FileUnit
    unit: TravelUnit
    times: float = 1
    over: float = 1

    @property
    def label(self) -> Text:
        return _LABELS[self.name]


_LABELS = {
    "km": text("km"),
    "m": text("metres"),
    "mi": text("miles"),
    "ft": text("feet"),
    "min": text("minutes"),
    "s": text("seconds"),
    "h": text("hours"),
    "d": text("fractions of a day"),
}
_WORDS = {
    "km kms kilometers kilometres quilometros quilometragem": Scale("km", "km"),
    "m meters metres metros": Scale("m", "km", over=1000),
    "mi miles milhas": Scale("mi", "km", times=1.609344),
    "ft feet": Scale("ft", "km", times=0.3048, over=1000),
    "min mins minute minutes minuto minutos": Scale("min", "min"),
    "s sec secs seg seconds segundos": Scale("s", "min", over=60),
    "h hr hrs hours horas": Scale("h", "min", times=60),
}
SCALES: dict[str, Scale] = {scale.name: scale for scale in _WORDS.values()}
# How a spreadsheet stores a time. No header says so.
SCALES["d"] = Scale("d", "min", times=24 * 60)
SCALE_WORDS = {word: scale for words, scale in _WORDS.items() for word in words.split()}
TIME = {"time", "times", "tempo", "tempos", "duration", "durations", "duracao", "traveltime"}
TIME |= {"tiempo", "duracion"}
LENGTH = {"distance", "distances", "distancia", "distancias", "dist", "length", "len"}
LENGTH |= {"comprimento", "extensao"}

_CODE = re.compile(r"(?i)(?<![a-z])[a-z][ _-]?\d+")  # S1 is a site, and no seconds

# Travel for each km of straight line. In minutes, from 300 km/h down to a slow walk uphill.
_POSSIBLE = {"km": (0.85, 30), "min": (0.2, 45)}
_LIKELY = {"km": (0.9, 3), "min": (0.4, 30)}


def scale_in(words: str, *, spelt_out: bool = False) -> Scale | None:
    """In a title or a file's name, a lone letter is no unit: it must be `spelt_out`."""
    said, found = words_of(_CODE.sub(" ", words)), None
    for position, word in enumerate(said):
        is_least = word == "min" and not (TIME | LENGTH).isdisjoint(said[position + 1 :])
        is_clear = not spelt_out or len(word) > 1 or f"({word})" in words
        if word in SCALE_WORDS and is_clear and not is_least:
            found = SCALES["min"] if word == "m" and is_time(words) else SCALE_WORDS[word]
    return found


def is_time(words: str) -> bool:
    return not TIME.isdisjoint(words_of(words))


def measured_in(words: str, *, spelt_out: bool = False) -> TravelUnit | None:
    """Whether the words speak of lengths or of times."""
    if scale := scale_in(words, spelt_out=spelt_out):
        return scale.unit
    return "min" if is_time(words) else None if LENGTH.isdisjoint(words_of(words)) else "km"


def weigh_scales(
    scales: list[Scale], expected: Scale, per_km: float, *, is_stated: bool
) -> Verdict[Scale]:
    """`per_km` is the file's usual number for each km of straight line."""
    evidence = {}
    for scale in scales:
        travel = per_km * scale.times / scale.over
        (least, most), (low, high) = _POSSIBLE[scale.unit], _LIKELY[scale.unit]
        evidence[scale] = [
            SIGN if least <= travel <= most else -PROOF,
            HINT * (low <= travel <= high),
            -SIGN * (scale.name == "d"),  # a last resort, or it would rival any table in hours
            (PROOF if is_stated else SIGN) * (scale == expected),
        ]
    return weigh(evidence)
