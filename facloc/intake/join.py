"""Find the place that each row of a file is about, by its code or its name."""

import difflib
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from facloc.core.brazil import (
    BRASILIA,
    BRASILIA_DISTRICT,
    BRASILIA_REGIONS,
    STATE_CODES,
    former_names,
)
from facloc.core.findings import Finding
from facloc.core.text import Text, counted, text
from facloc.intake.schema import plain
from facloc.intake.sheet import Sheet
from facloc.intake.tidying.totals import is_territory

LIKENESS = 0.88  # of two spellings of one name
MOST_LOOSE_MATCHES = 300  # each compares a name with all others

_STATES = {plain(form): code for code, names in STATE_CODES.items() for form in (code, *names)}
_IN_BRASILIA = set(map(plain, BRASILIA_REGIONS.split(",")))
_CODE_AND_NAME = re.compile(r"(?P<code>\d{6,7})(?:\s+|\s*[-–:]\s*)(?P<name>\D.*)")
_NAME_AND_CODE = re.compile(r"(?P<name>\D+?)[\s(\-–]+(?P<code>\d{6,7})\)?")
_NAME_AND_STATE = re.compile(r"(.+?)\s*[(/,\-–]\s*([A-Za-z]{2})\)?")
_FOOTNOTE = re.compile(r"\s*(\(\d\)|\(?\*+\)?)$")
# IBGE's districts, subdistricts and tracts have codes that start with their municipality's.
_PART = re.compile(r"(\d{7})(?:\d{2}|\d{4}|\d{8}P?)")
_GROUPED = re.compile(r"\d[., ]?\d{3}[., ]?\d{3}")  # a code that was formatted as a number
_WHOLE = re.compile(r"0*(\d+)(?:[.,]0+)?")


def state_code(cell: str) -> str | None:
    return _STATES.get(plain(cell))


class Clue(NamedTuple):
    """What a row says of its place."""

    code: str = ""
    name: str = ""
    state: str | None = None

    def __str__(self) -> str:
        state = f"({STATE_CODES[self.state][0]})" if self.state else ""
        return " ".join(filter(None, dict.fromkeys((self.code, self.name, state))))


class Gazetteer:
    """The names of a region's places, by id.

    For a region of Brazilian municipalities, `country` holds them all. A row about another
    state can then be told from a row that is wrong.
    """

    def __init__(self, places: Mapping[str, str], country: Mapping[str, str] | None = None) -> None:
        self.places, self.in_brazil = places, bool(country)
        self.names = {**places, **(country or {})}
        self.states = {place[:2] for place in places}

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for place, name in self.names.items():
            found[plain(name)].append(place)
        found.pop("", None)
        return dict(found)

    @cached_property
    def _by_former_name(self) -> dict[str, str]:
        renamed = former_names() if self.in_brazil else ()
        return {plain(name): place for place, name in renamed if place in self.names}

    @cached_property
    def _by_number(self) -> dict[str, list[str]]:
        """Spreadsheets drop leading zeros, and DATASUS drops IBGE's check digit."""
        found = defaultdict(list)
        for place in self.names:
            if number := _WHOLE.fullmatch(place):
                found[number[1]].append(place)
                if self.in_brazil:
                    found[place[:6]].append(place)
        return dict(found)

    def clue(self, code: str, name: str, state: str = "") -> Clue:
        in_state = state_code(state) if self.in_brazil else None
        for cell in (code, name):
            both = _CODE_AND_NAME.fullmatch(cell) or _NAME_AND_CODE.fullmatch(cell)
            if both and cell not in self.names and plain(cell) not in self._by_name:
                code = both["code"] if code in ("", cell) else code
                name = both["name"] if name in ("", cell) else name
        if self.in_brazil:
            if _GROUPED.fullmatch(code):
                code = "".join(str(int(digit)) for digit in code if digit.isdecimal())
            name = _FOOTNOTE.sub("", name)
            if (parts := _NAME_AND_STATE.fullmatch(name)) and state_code(parts[2]):
                name, in_state = parts[1], state_code(parts[2])
        return Clue(code, name, in_state)

    def by_code(self, clue: Clue) -> str | None:
        if clue.code in self.names:
            return clue.code
        if self.in_brazil and (part := _PART.fullmatch(clue.code)):
            return part[1] if part[1] in self.names else None
        if not (number := _WHOLE.fullmatch(clue.code)):
            return None
        digits = number[1]
        if clue.state and len(digits) <= 5:  # IBGE's estimates split the code over two columns
            digits = clue.state + digits.zfill(5)
        found = self._by_number.get(digits, [])
        if self.in_brazil and BRASILIA in self.names and BRASILIA_DISTRICT.fullmatch(digits):
            return BRASILIA
        return found[0] if len(found) == 1 else None

    def by_name(self, clue: Clue) -> list[str]:
        namesakes = self._by_name.get(plain(clue.name), [])
        if not namesakes or clue.state:
            namesakes = [BRASILIA] if self.is_in_brasilia(clue) else namesakes
        if len(exact := [one for one in namesakes if self.names[one] == clue.name]) == 1:
            namesakes = namesakes if self.in_brazil else exact
        found = [one for one in namesakes if one.startswith(clue.state or "")]
        # A former name gives way to a place of the region that bears it now.
        renamed = self.by_former_name(clue)
        if renamed and renamed.startswith(clue.state or "") and not self.places.keys() & found:
            found += [renamed] if renamed in self.places or not found else []
        return found

    def is_in_brasilia(self, clue: Clue) -> bool:
        """Whether it names one of its regions, and the row is not about a namesake elsewhere."""
        state = BRASILIA[:2]
        is_there = clue.state == state or (clue.state is None and self.states == {state})
        return self.in_brazil and is_there and plain(clue.name) in _IN_BRASILIA

    def by_former_name(self, clue: Clue) -> str | None:
        return self._by_former_name.get(plain(clue.name))

    def by_likeness(self, clue: Clue) -> str | None:
        """The one place with nearly that name. Names that differ in a number are other places."""
        spelling = plain(clue.name)
        close = [
            place
            for name in difflib.get_close_matches(spelling, self._by_name, 9, LIKENESS)
            if re.findall(r"\d+", name) == re.findall(r"\d+", spelling)
            for place in self._by_name[name]
            if place.startswith(clue.state or "")
        ]
        return close[0] if len(close) == 1 else None

    def is_elsewhere(self, clue: Clue) -> bool:
        state = clue.state or (clue.code[:2] if re.fullmatch(r"\d{6,7}", clue.code) else None)
        return self.in_brazil and state in STATE_CODES and state not in self.states


@dataclass(frozen=True)
class Joined:
    """Each row's place, or None. `lost` counts the rows that may be in the region, but where?

    `left_out` says why each row with no place has none. A file that `has_parts` lists some
    municipality by tract or by district.
    """

    places: list[str | None]
    findings: list[Finding]
    lost: int
    left_out: dict[int, Text] = field(default_factory=dict)
    has_parts: bool = False


def clues_in(
    sheet: Sheet, gazetteer: Gazetteer, code: str | None, name: str | None, state: str | None
) -> Iterator[Clue]:
    """From the columns with these headers."""
    blank = [""] * len(sheet)
    columns = (sheet.texts(one) if one else blank for one in (code, name, state))
    return map(cache(gazetteer.clue), *columns)


def join(sheet: Sheet, gazetteer: Gazetteer, clues: list[Clue]) -> Joined:
    """A code outranks a name. Every row that is left out, or taken on a doubt, is listed."""
    matching = _Matching(gazetteer, dict.fromkeys(clues))
    matches: dict[Clue, _Match] = {}
    places, findings, left_out = [], [], {}
    for row, clue in enumerate(clues):
        if (match := matches.get(clue)) is None:
            match = matches[clue] = matching.of(clue)
            if match.doubt is not None:
                findings.append(sheet.finding(match.doubt, row, blocks=False))
        places.append(match.place)
        if match.why_not is not None:
            left_out[row] = match.why_not
    counts = Counter(map(id, left_out.values()))
    if not any(places):
        message = text(
            "No row names a place of this region. Check the region, and the columns that hold the "
            "code or the name of the place."
        )
        findings = [sheet.finding(message)]
    elif elsewhere := counts[id(_ELSEWHERE)]:
        findings.append(sheet.finding(outside_the_region(elsewhere), blocks=False))
    return Joined(places, findings, counts[id(_LOST)], left_out, bool(matching.parts))


class _Match(NamedTuple):
    place: str | None
    why_not: Text | None = None
    doubt: Text | None = None


_ELSEWHERE, _LOST = text("outside the region"), text("matched no place")


class _Matching:
    """Each of a file's distinct clues is judged in the light of the others."""

    def __init__(self, gazetteer: Gazetteer, clues: Collection[Clue]) -> None:
        self.gazetteer, self.loose = gazetteer, 0
        self.coded = {clue: place for clue in clues if (place := gazetteer.by_code(clue))}
        self.sure = {one: self.coded.get(one) or _only(gazetteer.by_name(one)) for one in clues}
        self.taken, self.taken_by_code = set(self.sure.values()), {None, *self.coded.values()}
        known = [place in gazetteer.places for place in self.sure.values() if place]
        self.about_the_region = sum(known) >= 0.9 * len(known)
        towns = [one for one in clues if not is_territory(one.name or one.code)]
        self.have_states = 2 * sum(bool(one.state) for one in towns) > len(towns)
        self.have_codes = 2 * sum(one in self.coded for one in towns) > len(towns)
        regions = [one for one in clues if one not in self.coded and gazetteer.is_in_brasilia(one)]
        if 2 * len(regions) > len(clues):  # else Planaltina is the one in Goiás
            self.sure |= dict.fromkeys(regions, BRASILIA)
        self.parts = {one for one in regions if self.sure[one] == BRASILIA} | {
            clue
            for clue, place in self.coded.items()
            if gazetteer.in_brazil and _is_a_part(clue.code, place)
        }

    def of(self, clue: Clue) -> _Match:
        if self._is_above_municipalities(clue):
            return _Match(None, text("totals"), larger_area(str(clue)))
        place, doubt = self._place(clue)
        if place in self.gazetteer.places:
            return _Match(place, None, doubt)
        return _Match(None, _LOST if place is None else _ELSEWHERE, doubt)

    def _is_above_municipalities(self, clue: Clue) -> bool:
        """A state or a microregion may bear a town's name, but is not written as the towns are."""
        if not self.gazetteer.in_brazil or clue in self.coded:
            return False
        if is_territory(clue.name or clue.code):
            is_unlike = self.have_codes or (self.have_states and not clue.state)
            return is_unlike or clue.code in STATE_CODES or not self.gazetteer.by_name(clue)
        is_short = len(clue.code) in (4, 5) and clue.code[:2] in self.gazetteer.states
        return self.have_codes and is_short and self.sure[clue] in self.taken_by_code

    def _place(self, clue: Clue) -> tuple[str | None, Text | None]:
        """A blank place is one that lies outside the region."""
        gazetteer, place = self.gazetteer, self.sure[clue]
        namesakes = gazetteer.by_name(clue)
        inside = [one for one in namesakes if one in gazetteer.places]
        if place is not None:
            concerns_us = place in gazetteer.places or (inside and clue.state)
            agrees = place in (*namesakes, gazetteer.by_former_name(clue)) or clue in self.parts
            if concerns_us and namesakes and not agrees:
                return place, _disagreement(clue, gazetteer.names[place])
            return place, None
        if gazetteer.is_elsewhere(clue) or (namesakes and not inside):
            return "", None
        if len(inside) == 1 and self.about_the_region:
            return inside[0], None
        if namesakes:
            return None, _namesakes(clue, namesakes)
        self.loose += 1
        place = gazetteer.by_likeness(clue) if self.loose <= MOST_LOOSE_MATCHES else None
        if place in self.taken and len(self.taken) > len(self.sure) / 2 + 1:  # it has its own row
            place = None
        return place, _unknown(clue) if place is None else _misspelt(clue, gazetteer.names[place])


def outside_the_region(rows: int) -> Text:
    return counted(
        "{count} row lies outside the region, and is not used.",
        "{count} rows lie outside the region, and are not used.",
        rows,
    )


def _is_a_part(code: str, place: str) -> bool:
    district = BRASILIA_DISTRICT.search(code) if place == BRASILIA else None
    return bool(_PART.fullmatch(code) or (district and not BRASILIA.startswith(district[0])))


def larger_area(name: str) -> Text:
    return text(
        "“{row}” was left out as the total of a state or a region. If it is a municipality, write "
        "it as the others are, with its state or its code.",
        row=name,
    )


def _only(found: list[str]) -> str | None:
    return found[0] if len(found) == 1 else None


def _disagreement(clue: Clue, name: str) -> Text:
    return text(
        "The code {code} is that of {place}, but the name is “{name}”. The code was used; correct "
        "whichever is wrong.",
        code=clue.code,
        place=name,
        name=clue.name,
    )


def _namesakes(clue: Clue, codes: list[str]) -> Text:
    return text(
        "Several places are called “{name}” ({codes}), so this row is left out. Add its state or "
        "its code.",
        name=clue.name,
        codes=codes,
    )


def _unknown(clue: Clue) -> Text:
    return text(
        "No place matches “{row}”, so this row is left out. Correct its code or name.",
        row=str(clue),
    )


def _misspelt(clue: Clue, name: str) -> Text:
    return text(
        "“{name}” was taken to be {place}. If it is not, correct the name.",
        name=clue.name,
        place=name,
    )
