"""A table of travel, checked against the coordinates of its points."""

from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.findings import Finding
from facloc.core.questions import Question, Setting
from facloc.core.region import Points
from facloc.core.text import Text, text
from facloc.intake.travel.labels import rows_named
from facloc.intake.travel.options import TravelOptions
from facloc.intake.travel.pairs import Pairs
from facloc.intake.travel.units import SCALES, Scale, weigh_scales
from facloc.network.sphere import great_circle_km

PAIRS_JUDGED = 2000
FEWEST_PAIRS = 3
NEAREST_KM = 0.2  # closer points tell nothing: coordinates are not that exact
ROUGHEST = 0.05  # for each km: larger figures may be scores, or come from rough coordinates
LONG_TRIP = 3000  # km or minutes: more than the usual pair of any region


class Trips(NamedTuple):
    """Some of the file's numbers, each with the straight line between its ends."""

    figures: Floats
    straight_km: Floats

    @property
    def per_km(self) -> float | None:
        """Of the longer half, since short trips are mostly detour and waiting."""
        if len(self.figures) < FEWEST_PAIRS:
            return None
        longer = self.straight_km >= np.median(self.straight_km)
        return float(np.median((self.figures / self.straight_km)[longer]))

    @property
    def scatter(self) -> float:
        """How little the numbers follow the straight lines, in any unit."""
        return float(np.std(np.log(self.figures / self.straight_km)))


class Against:
    """The pairs of a file beside the places and sites that they name."""

    def __init__(self, pairs: Pairs, places: Points, sites: Points) -> None:
        rows = np.flatnonzero(np.isfinite(pairs.values) & (pairs.values > 0))
        if len(rows) > PAIRS_JUDGED:
            rows = np.random.default_rng(0).choice(rows, PAIRS_JUDGED, replace=False)
        self.figures = pairs.values[rows]
        used, ends = np.unique([pairs.origin[rows], pairs.destination[rows]], return_inverse=True)
        labels, (starts, stops) = [pairs.labels[at] for at in used], ends.reshape(2, -1)
        place, site = _positions(labels, places), _positions(labels, sites)
        self._as_given = self._trips(place[starts], site[stops])
        self._turned = self._trips(site[starts], place[stops])
        either = np.where(np.isnan(place), site, place)
        self._anyhow = self._trips(either[starts], either[stops])
        self._has_clash = bool((np.abs(place - site) > 0).any())

    @property
    def is_turned(self) -> bool:
        """Whether the origins must be the sites, where places and sites share their codes."""
        given, turned = self._as_given, self._turned
        enough = len(turned.figures) >= max(len(given.figures), 2 * FEWEST_PAIRS)
        if not (self._has_clash and enough and len(given.figures)):
            return False
        return 2 * turned.scatter < given.scatter

    @property
    def per_km(self) -> float | None:
        if not self._has_clash:
            return self._anyhow.per_km
        more = len(self._turned.figures) > len(self._as_given.figures)
        return (self._turned if more or self.is_turned else self._as_given).per_km

    def _trips(self, starts: Floats, ends: Floats) -> Trips:
        km = great_circle_km(starts, ends)
        return Trips(self.figures[km >= NEAREST_KM], km[km >= NEAREST_KM])


def settle_scale(
    pairs: Pairs, options: TravelOptions, against: Against
) -> tuple[Scale, list[Finding]]:
    """The unit of the file's numbers, with what the planner must hear or answer about it."""
    if options.file_unit and (pairs.scale is None or not pairs.is_clocked):
        return SCALES[options.file_unit], []
    scales = _possible_scales(pairs, options)
    expected = pairs.scale or SCALES[_usual_unit(pairs, options)]

    def told(message: Text, likely: list[Scale], *, blocks: bool = False) -> list[Finding]:
        names = tuple(dict.fromkeys(scale.name for scale in likely))
        finding = pairs.sheet.finding(message, blocks=blocks)
        return [finding.asking(Question(Setting.UNIT, names)) if names else finding]

    if (per_km := against.per_km) is not None:
        verdict = weigh_scales(scales, expected, per_km, is_stated=pairs.scale is not None)
        figure = float(f"{per_km:.2g}")
        if verdict.best is None:
            message = text(
                "The travel is about {figure} for each km of straight line, which does not fit "
                "{unit}. Check its column and the coordinates.",
                figure=figure,
                unit=expected.label,
            )
            return expected, told(message, [])
        is_small = verdict.best.times > verdict.best.over and per_km > ROUGHEST
        if verdict.in_doubt or ((pairs.scale or is_small) and verdict.best != expected):
            other = next(scale for scale in verdict.close if scale != expected)
            message = text(
                "The travel is read in {unit}, but at about {figure} for each km of straight line "
                "it may be in {other}. Say which unit the file is in.",
                unit=expected.label,
                figure=figure,
                other=other.label,
            )
            is_confirmed = verdict.best == expected and not pairs.scale and options.unit is not None
            stands = is_confirmed or other.times > other.over
            return expected, told(message, [*verdict.close, expected], blocks=not stands)
        if verdict.best != expected:
            message = text(
                "The travel has no stated unit, and is taken to be in {unit}: it is about "
                "{figure} for each km of straight line.",
                unit=verdict.best.label,
                figure=figure,
            )
            return verdict.best, told(message, [])
    if pairs.scale is not None:
        return expected, []
    if per_km is None and len(against.figures) and np.median(against.figures) > LONG_TRIP:
        smaller = [scale for scale in scales if scale.name in ("m", "s")]
        message = text(
            "The travel has no stated unit, and is taken to be in {unit}, but the usual trip is "
            "{figure}. If it is in metres or seconds, say so.",
            unit=expected.label,
            figure=round(float(np.median(against.figures))),
        )
        return expected, told(message, [*smaller, expected])
    if pairs.is_clocked and per_km is None:
        message = text("Times such as 1:05 are taken as hours and minutes.")
        return expected, told(message, scales)
    if options.unit == expected.unit or pairs.is_clocked:
        return expected, []
    message = text(
        "The travel has no stated unit, and is taken to be in {unit}. If it is not, choose the "
        "unit, or put km, m, min, s or h in its header.",
        unit=expected.name,
    )
    return expected, told(message, [])


def _usual_unit(pairs: Pairs, options: TravelOptions) -> str:
    """A "distance" may well be in minutes, if the planner says so."""
    return "min" if pairs.measures == "min" else options.unit or "km"


def _possible_scales(pairs: Pairs, options: TravelOptions) -> list[Scale]:
    if pairs.is_clocked:
        return [pairs.scale] if pairs.scale else [SCALES["min"], SCALES["s"]]
    known = pairs.measures or ("km" if options.unit == "km" else None)
    units = {known, _usual_unit(pairs, options) if pairs.scale is None else known}
    return [scale for scale in SCALES.values() if known is None or scale.unit in units]


def _positions(labels: list[str], points: Points) -> Floats:
    """By label; nan for an unknown one, and for 0, 0, which stands for no position."""
    known = np.vstack([np.column_stack([points.lat, points.lon]), [0, 0]]).astype(float)
    known[~known.any(axis=1)] = np.nan
    if np.isnan(known).all():
        return np.full((len(labels), 2), np.nan)
    found: Floats = known[np.maximum(rows_named(labels, points), -1)]
    return found
