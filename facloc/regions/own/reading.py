"""One file, read for its role. Whatever is wrong with it gathers in `findings`."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.findings import Finding, questions_in
from facloc.core.questions import Question, Setting
from facloc.core.text import Text, text
from facloc.intake.adding.categories import labels_meant
from facloc.intake.evidence import is_ratio
from facloc.intake.geography.bounds import Box
from facloc.intake.geography.coordinates import Located, locate
from facloc.intake.guess import guess_columns
from facloc.intake.join import Gazetteer, Joined, clues_in, join
from facloc.intake.meanings import COLUMNS, JOIN, MEANINGS, FileRole
from facloc.intake.schema import CLOSED, NOT_NEGATIVE, OPEN, plain
from facloc.intake.sheet import Sheet
from facloc.intake.values import Numbers, read_numbers
from facloc.regions.own.recipe import Input


class TableReader:
    """The reader of one of a planner's tables.

    `gazetteer` holds the places that rows may name, and `near` is where they lie.
    """

    def __init__(
        self,
        role: FileRole,
        given: Input,
        gazetteer: Gazetteer | None = None,
        near: Box | None = None,
    ) -> None:
        self.role, self.given, self.gazetteer, self.near = role, given, gazetteer, near
        self.sheet = kept_rows(given.sheet_for(role, gazetteer, near), given)
        self.findings: list[Finding] = list(self.sheet.findings)
        self.spare: list[str] = []  # headers that are kept as values, unasked
        self.matched: int | None = None
        self.left_out: dict[int, Text] = {}  # by row, with the reason
        self.points: dict[int, tuple[float, float]] = {}  # by row, those that were found sound
        self.totals: dict[str, float] = {}
        if unknown := [meaning for meaning in given.columns if meaning not in COLUMNS[role]]:
            raise InputError(
                text(
                    "A column of this file cannot mean {unknown}. Choose from: {known}.",
                    unknown=unknown,
                    known=", ".join(COLUMNS[role]),
                )
            )
        chosen = {
            meaning: tuple(map(self.sheet.header_called, names))
            for meaning, names in given.columns.items()
        }
        self.guess = guess_columns(self.sheet, role, chosen, gazetteer)

    def note(self, message: Text, row: int | None = None) -> None:
        self.findings.append(self.sheet.finding(message, row, blocks=False))

    def leave_out(self, rows: Iterable[int], why: Text) -> None:
        """For the record. `why` is a short phrase; a row's first reason stands."""
        self.left_out = dict.fromkeys(rows, why) | self.left_out

    def leave_out_unjoined(self, rows: Iterable[int]) -> None:
        """Those of these rows that name no place of the region."""
        reasons = self.joined.left_out
        self.left_out = {row: reasons[row] for row in rows if row in reasons} | self.left_out

    def refuse(self, message: Text, row: int | None = None) -> None:
        self.findings.append(self.sheet.finding(message, row))

    def ask(self, message: Text, question: Question, row: int | None = None) -> None:
        """Once only, and nothing is solved until the planner answers."""
        if not self.asks(question.setting, question.key):
            self.findings.append(self.sheet.finding(message, row).asking(question))

    def asks(self, setting: Setting, key: str = "") -> bool:
        return any((one.setting, one.key) == (setting, key) for one in self.questions)

    @property
    def questions(self) -> list[Question]:
        return questions_in(one.for_role(self.role) for one in self.findings if one.question)

    def headers(self, meaning: str) -> tuple[str, ...]:
        """Asks the planner, where several columns could have that meaning."""
        if candidates := self.guess.undecided.get(meaning):
            options = candidates if len(candidates) > 1 else (*candidates, "")
            self.ask(_which_column(meaning, candidates), Question(Setting.COLUMN, options, meaning))
        return self.guess.columns.get(meaning, ())

    def header(self, meaning: str) -> str | None:
        return next(iter(self.headers(meaning)), None)

    def texts(self, meaning: str) -> list[str] | None:
        header = self.header(meaning)
        return None if header is None else self.sheet.texts(header)

    def numbers(
        self, header: str, rows: Sequence[int], limits: tuple[float, float] = NOT_NEGATIVE
    ) -> Numbers:
        """The whole column, which tells its decimal mark. Only faults in `rows` matter."""
        whole = limits[0] >= 0 and header != self.guess.header("area") and not is_ratio(header)
        numbers = read_numbers(
            self.sheet, header, limits=limits, decimal=self.given.decimal, whole=whole
        )
        lines = {None, *(self.sheet.lines[row] for row in rows)}
        self.findings += [one for one in numbers.findings if numbers.ambiguous or one.line in lines]
        return numbers

    def amounts(self, meaning: str, rows: Sequence[int]) -> Floats | None:
        """By row of the file; nan where there is none."""
        if (header := self.header(meaning)) is None:
            return None
        values = self.numbers(header, rows, (1, 3) if meaning == "level" else NOT_NEGATIVE).values
        if meaning in ("level", "vehicles"):
            for row in rows:
                if values[row] % 1 > 0:
                    self.refuse(
                        text("{column} must be a whole number. Give one.", column=header), row
                    )
        return values

    def rows_open_today(self, rows: Sequence[int]) -> list[int]:
        """By the column that says so, or else by having a level or a vehicle."""
        if (header := self.header("existing")) is None:
            signs = [self.header("level"), self.header("vehicles")]
            if (header := next(filter(None, signs), None)) is None:
                return []
        counts, cells = read_numbers(self.sheet, header).values, self.sheet.texts(header)
        understood = {"", *OPEN, *CLOSED}
        for row in rows:
            if not counts[row] >= 0 and plain(cells[row]) not in understood:
                message = text(
                    "{column} is “{cell}”. Write yes, no or a number of facilities.",
                    column=header,
                    cell=cells[row],
                )
                self.refuse(message, row)
        return [row for row in rows if counts[row] > 0 or plain(cells[row]) in OPEN]

    @property
    def has_coordinates(self) -> bool:
        return self.sheet.shapes is not None or bool(self.header("lat") and self.header("lon"))

    @cached_property
    def located(self) -> Located:
        located = self.locate(range(len(self.sheet)))
        self.findings += located.findings
        spots = enumerate(zip(located.lat.tolist(), located.lon.tolist(), strict=True))
        self.points |= {row: spot for row, spot in spots if not math.isnan(sum(spot))}
        return located

    def locate(self, rows: Sequence[int]) -> Located:
        """Of these rows alone. Its findings are not yet the file's."""
        lat, lon = self.header("lat"), self.header("lon")
        return locate(
            self.sheet if len(rows) == len(self.sheet) else self.sheet.only(rows),
            lat=lat if lon else None,
            lon=lon if lat else None,
            crs=self.given.crs,
            decimal=self.given.decimal,
            near=self.near,
        )

    @property
    def names_places(self) -> bool:
        return bool(self.header("place_code") or self.header("place_name"))

    @cached_property
    def joined(self) -> Joined:
        assert self.gazetteer is not None
        clues = clues_in(self.sheet, self.gazetteer, *map(self.header, JOIN))
        if self.guess.undecided.keys() & JOIN:
            return Joined([None] * len(self.sheet), [], 0)
        joined = join(self.sheet, self.gazetteer, list(clues))
        self.findings += joined.findings
        if self.role is FileRole.DEMAND:  # a facility may yet be placed by its coordinates
            self.left_out = joined.left_out | self.left_out
        self.matched = sum(map(bool, joined.places))
        return joined

    @cached_property
    def names(self) -> list[str]:
        """Blank where the file has none."""
        return self.texts("name") or [""] * len(self.sheet)

    @cached_property
    def ids(self) -> list[str]:
        """Without a column of codes: the names if they differ, or else the rows' numbers."""
        if (ids := self.texts("id")) is None:
            distinct = all(self.names) and len(set(self.names)) == len(self.sheet)
            return self.names if distinct else [str(line) for line in self.sheet.lines]
        for row in np.flatnonzero([not one for one in ids]):
            self.refuse(text("The code is blank. Give each row its own."), int(row))
        self.refuse_repeats(ids, text("Give each row its own code."), {})
        return ids

    def refuse_repeats(
        self, keys: Sequence[str | None], remedy: Text, names: Mapping[str, str]
    ) -> None:
        rows_of = defaultdict(list)
        for row, key in enumerate(keys):
            if key:
                rows_of[key].append(row)
        for key, (first, *others) in rows_of.items():
            for row in others:
                message = text(
                    "“{key}” is on row {first} too. {remedy}",
                    key=names.get(key, key),
                    first=str(self.sheet.lines[first]),
                    remedy=remedy,
                )
                self.refuse(message, row)


def _which_column(meaning: str, candidates: Sequence[str]) -> Text:
    label, headers = MEANINGS[meaning].label, ", ".join(candidates)
    if len(candidates) > 1:
        return text(
            "Several columns could be “{meaning}”: {headers}. Choose one.",
            meaning=label,
            headers=headers,
        )
    return text(
        "{column} could be “{meaning}”, but seems to measure something else. Choose it, or none.",
        column=headers,
        meaning=label,
    )


def kept_rows(sheet: Sheet, given: Input) -> Sheet:
    for name, values in given.only.items():
        cells = sheet.texts(header := sheet.header_called(name))
        labels = set(cells)
        wanted = {label for value in values for label in labels_meant(header, labels, value)}
        rows = [row for row, cell in enumerate(cells) if cell in wanted]
        if not rows:
            raise InputError(
                text(
                    "No row of {file} has {values} under {column}. Choose from: {known}.",
                    file=sheet.file,
                    values=values,
                    column=name,
                    known=sorted(set(cells)),
                )
            )
        sheet = sheet.without(set(range(len(sheet))) - set(rows), text("filtered out"))
    return sheet
