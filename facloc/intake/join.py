"""Find the place that each row of a file is about, by its code or its name."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from facloc.core.brazil import BRASILIA, BRASILIA_DISTRICT, STATE_CODES, former_names
from facloc.core.findings import Finding
from facloc.core.text import Text, counted, text
from facloc.intake.schema import plain
from facloc.intake.sheet import Sheet

LIKENESS = 0.88  # of two spellings of one name
MOST_LOOSE_MATCHES = 300  # each compares a name with all others

_STATES = {plain(form): code for code, names in STATE_CODES.items() for form in (code, *names)}
_CODE_AND_NAME = re.compile(r"(?P<code>\d{6,7})(?:\s+|\s*[-–:]\s*)(?P<name>\D.*)")
_NAME_AND_CODE = re.compile(r"(?P<name>\D+?)[\s(\-–]+(?P<code>\d{6,7})\)?")
_NAME_AND_STATE = re.compile(r"(.+?)\s*[(/,\-–]\s*([A-Za-z]{2})\)?")
_FOOTNOTE = re.compile(r"\s*(\(\d\)|\(?\*+\)?)$")
_WHOLE = re.compile(r"0*(\d+)(?:[.,]0+)?")


def state_code(cell: str) -> str | None:
    return _STATES.get(plain(cell))


@dataclass(frozen=True)
class Clue:
    """What a row says of its place."""

    code: str = ""
    name: str = ""
    state: str | None = None

    def __str__(self) -> str:
        state = f"({STATE_CODES[self.state][0]})" if self.state else ""
        return " ".join(filter(None, (self.code, self.name, state)))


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
            name = _FOOTNOTE.sub("", name)
            if (parts := _NAME_AND_STATE.fullmatch(name)) and state_code(parts[2]):
                name, in_state = parts[1], state_code(parts[2])
        return Clue(code, name, in_state)

    def by_code(self, clue: Clue) -> str | None:
        if clue.code in self.names:
            return clue.code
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
        if len(exact := [one for one in namesakes if self.names[one] == clue.name]) == 1:
            namesakes = namesakes if self.in_brazil else exact
        found = [one for one in namesakes if one.startswith(clue.state or "")]
        # A former name gives way to a place of the region that bears it now.
        renamed = self._by_former_name.get(plain(clue.name))
        if renamed and renamed.startswith(clue.state or "") and not self.places.keys() & found:
            found += [renamed] if renamed in self.places or not found else []
        return found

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

    `districts` has the codes of the rows that are about a part of Brasília.
    """

    places: list[str | None]
    findings: list[Finding]
    lost: int
    districts: dict[int, str] = field(default_factory=dict)


def clues_in(
    sheet: Sheet, gazetteer: Gazetteer, code: str | None, name: str | None, state: str | None
) -> Iterator[Clue]:
    """From the columns with these headers."""
    blank = [""] * len(sheet)
    return map(gazetteer.clue, *(sheet.texts(one) if one else blank for one in (code, name, state)))


def join(sheet: Sheet, gazetteer: Gazetteer, clues: list[Clue]) -> Joined:
    """A code outranks a name. Every row that is left out, or taken on a doubt, is listed."""
    sure = [gazetteer.by_code(clue) or _only(gazetteer.by_name(clue)) for clue in clues]
    known = [place in gazetteer.places for place in sure if place]
    about_the_region = sum(known) >= 0.9 * len(known)
    taken = set(sure)
    districts = {
        row: code[0][:6]
        for row, clue in enumerate(clues)
        if sure[row] == BRASILIA
        and (code := BRASILIA_DISTRICT.search(clue.code))
        and not BRASILIA.startswith(code[0])
    }
    places: list[str | None] = []
    findings, elsewhere, lost, loose = [], 0, 0, 0
    for row, (clue, place) in enumerate(zip(clues, sure, strict=True)):
        namesakes, doubt = gazetteer.by_name(clue), None
        inside = [one for one in namesakes if one in gazetteer.places]
        if place is not None:
            concerns_us = place in gazetteer.places or (inside and clue.state)
            if concerns_us and namesakes and place not in namesakes and row not in districts:
                doubt = _disagreement(clue, gazetteer.names[place])
        elif gazetteer.is_elsewhere(clue) or (namesakes and not inside):
            place = ""
        elif len(inside) == 1 and about_the_region:
            place = inside[0]
        elif namesakes:
            doubt = _namesakes(clue, namesakes)
        else:
            loose += 1
            place = gazetteer.by_likeness(clue) if loose <= MOST_LOOSE_MATCHES else None
            if place in taken and len(taken) > len(clues) / 2 + 1:  # a list with each place once
                place = None
            doubt = _unknown(clue) if place is None else _misspelt(clue, gazetteer.names[place])
        if doubt is not None:
            findings.append(sheet.finding(doubt, row, blocks=False))
        lost += place is None
        elsewhere += place is not None and place not in gazetteer.places
        places.append(place if place in gazetteer.places else None)
    if not any(places):
        message = text(
            "No row names a place of this region. Check the region, and the columns that hold the "
            "code or the name of the place."
        )
        return Joined(places, [sheet.finding(message)], lost)
    if elsewhere:
        findings.append(sheet.finding(outside_the_region(elsewhere), blocks=False))
    return Joined(places, findings, lost, districts)


def outside_the_region(rows: int) -> Text:
    return counted(
        "{count} row lies outside the region, and is not used.",
        "{count} rows lie outside the region, and are not used.",
        rows,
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
