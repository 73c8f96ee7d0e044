"""Guess which column means what. Where two fit alike, the planner is asked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from facloc.intake.adding.categories import holds_periods, split_of
from facloc.intake.evidence import as_demand, as_meaning, is_label, opens_every_row
from facloc.intake.identity import id_column, name_column
from facloc.intake.join import Gazetteer, clues_in, state_code
from facloc.intake.meanings import COLUMNS, JOIN, MEANINGS, OF_DEMAND, FileRole, is_no_amount
from facloc.intake.schema import plain
from facloc.intake.sheet import Sheet
from facloc.intake.values import is_numeric
from facloc.intake.weighing import weigh

SAMPLE = 1500
ENOUGH_MATCHES = 0.4  # of the rows, or of the places if those are fewer
ENOUGH_AGREEMENT = 0.8
_VAGUE = ("level", "nivel", "vehicles", "veiculos")  # of a facility, or of the place

Headers = tuple[str, ...]


@dataclass
class Guess:
    """What a table's columns are taken to mean.

    By meaning: the headers that have it, and those among which the planner must choose.
    """

    columns: dict[str, Headers] = field(default_factory=dict)
    undecided: dict[str, Headers] = field(default_factory=dict)

    def header(self, meaning: str) -> str | None:
        return next(iter(self.columns.get(meaning, ())), None)

    def settle(self, meaning: str, candidates: Sequence[str]) -> None:
        if meaning not in self.columns:
            self.columns[meaning] = tuple(candidates) if len(candidates) == 1 else ()
            if len(candidates) > 1:
                self.undecided[meaning] = tuple(candidates)

    def doubt(self, meaning: str, candidates: Sequence[str]) -> None:
        """Even a single candidate is left for the planner to confirm."""
        if meaning not in self.columns:
            self.columns[meaning], self.undecided[meaning] = (), tuple(candidates)

    def unused(self, sheet: Sheet) -> list[str]:
        used = {header for headers in self.columns.values() for header in headers}
        return [header for header in sheet.columns if header not in used]


def guess_columns(
    sheet: Sheet, role: FileRole, chosen: Mapping[str, Headers], gazetteer: Gazetteer | None = None
) -> Guess:
    """What the planner has `chosen` stands. A `gazetteer` finds the columns that name a place."""
    guess, wanted = Guess(dict(chosen)), COLUMNS[role]
    if gazetteer is not None and JOIN[0] in wanted:
        _guess_join(guess, sheet, gazetteer)
    for meaning in wanted:
        if meaning in ("lat", "lon") and sheet.shapes is not None:
            guess.settle(meaning, ())
        elif meaning not in ("id", "name", "groups", "values", *OF_DEMAND, *JOIN):
            _guess_meaning(guess, sheet, meaning, role)
    if "id" in wanted:
        _guess_identity(guess, sheet, role)
    if "demand" in wanted:
        _guess_demand(guess, sheet, role)
    if "groups" in wanted:
        amounts = amount_columns(sheet, guess.unused(sheet))
        groups = [one for one in _best("groups", guess.unused(sheet)) if one not in amounts]
        guess.columns.setdefault("groups", tuple(groups))
    return guess


def amount_columns(sheet: Sheet, headers: Sequence[str]) -> list[str]:
    return [one for one in headers if is_numeric(sheet, one) and not is_label(sheet, one)]


def _best(meaning: str, headers: Sequence[str]) -> list[str]:
    fits = {header: MEANINGS[meaning].fit(header) for header in headers}
    return [header for header, fit in fits.items() if fit and fit == max(fits.values())]


def _is_group(sheet: Sheet, header: str) -> bool:
    labels = set(sheet.texts(header))
    return len(labels) < len(sheet) and bool(
        MEANINGS["groups"].fit(header) or split_of(header, labels)
    )


def _guess_meaning(guess: Guess, sheet: Sheet, meaning: str, role: FileRole) -> None:
    close = weigh({one: as_meaning(sheet, one, meaning, role) for one in guess.unused(sheet)}).close
    # With no column to say what is open, these would say it.
    opens = meaning in ("level", "vehicles") and not guess.header("existing")
    is_vague = opens and role is FileRole.PLACES and len(close) == 1
    if is_vague and plain(close[0]) in _VAGUE and opens_every_row(sheet, close[0]):
        guess.doubt(meaning, close)
    guess.settle(meaning, close)


def _guess_identity(guess: Guess, sheet: Sheet, role: FileRole) -> None:
    points = []
    if role is FileRole.PLACES:
        where = [guess.header("lat"), guess.header("lon")]
        if not all(where):
            where = [name_column(sheet, _best("name", _worded(guess, sheet)))]
        points = [sheet.columns[header] for header in where if header]
        if sheet.shapes is not None:
            points = [sheet.shapes]
    code = id_column(sheet, guess.unused(sheet), points)
    guess.settle("id", [code] if code else [])
    words = _worded(guess, sheet)
    other = [one for one in words if role is FileRole.PLACES and not _is_group(sheet, one)]
    name = name_column(sheet, _best("name", words) or other)
    guess.settle("name", [name] if name else [])


def _worded(guess: Guess, sheet: Sheet) -> list[str]:
    return [header for header in guess.unused(sheet) if not is_numeric(sheet, header)]


def _guess_demand(guess: Guess, sheet: Sheet, role: FileRole) -> None:
    if "demand" in guess.columns:
        return
    free = guess.unused(sheet)
    if role is FileRole.PLACES and not _best("demand", free):
        free += _best("demand", guess.columns.get("values", ()))  # a value, and the demand too
    verdict = weigh({header: as_demand(sheet, header, role) for header in free})
    is_named = verdict.winner and MEANINGS["demand"].fit(verdict.winner)
    periods = guess.columns.get("periods")
    if periods and not is_named and not holds_periods(sheet, periods[0]):
        guess.settle("demand", periods[:1])
    elif verdict.close:
        guess.settle("demand", verdict.close)
    elif role is FileRole.DEMAND and (guess.header("values") or guess.header("groups")):
        guess.settle("demand", ())
    elif unlike := amount_columns(
        sheet, free if role is FileRole.DEMAND else _best("demand", free)
    ):
        guess.doubt("demand", unlike)  # a density or a rate is the demand only if she says so
    else:  # one that is not numbers at all, whose cells are then named
        guess.settle("demand", [one for one in _best("demand", free) if not is_numeric(sheet, one)])


def _guess_join(guess: Guess, sheet: Sheet, gazetteer: Gazetteer) -> None:
    """By content, since a "municipality code" may be an agency's own and not IBGE's."""
    sample = sheet.only(range(0, len(sheet), -(-len(sheet) // SAMPLE) or 1))
    expected = min(len(sheet), len(gazetteer.names)) * len(sample) / (len(sheet) or 1)
    states = [
        header
        for header in sample.columns
        if gazetteer.in_brazil
        and MEANINGS["state"].fit(header)
        and sum(bool(state_code(cell)) for cell in sample.texts(header)) > len(sample) / 2
    ]
    guess.settle("state", states[:1])
    state = guess.header("state")
    others = [header for header in sample.columns if header not in states]

    def named(header: str | None) -> list[list[str]]:
        return list(map(gazetteer.by_name, clues_in(sample, gazetteer, None, header, state)))

    def coded(header: str) -> list[str | None]:
        return list(map(gazetteer.by_code, clues_in(sample, gazetteer, header, None, state)))

    by_name = {one: sum(map(bool, named(one))) for one in others if not is_numeric(sample, one)}
    ranked = sorted(by_name, key=lambda one: (-by_name[one], -MEANINGS["place_name"].fit(one)))
    guess.settle(
        "place_name", [one for one in ranked[:1] if by_name[one] > ENOUGH_MATCHES * expected]
    )

    names, matches = named(guess.header("place_name")), {}
    for header in others:
        codes = coded(header)
        pairs = [code in its for code, its in zip(codes, names, strict=True) if code and its]
        # Any column of small numbers matches places that are numbered from 1.
        by_chance = not gazetteer.in_brazil and is_numeric(sample, header)
        credible = not by_chance or MEANINGS["place_code"].fit(header) or is_no_amount(header)
        if sum(pairs) >= ENOUGH_AGREEMENT * len(pairs) if pairs else credible:
            matches[header] = len(set(codes) - {None}), sum(map(bool, codes))
    best = [one for one, found in matches.items() if found == max(matches.values())]
    best = [one for one in best if matches[one][1] > ENOUGH_MATCHES * expected]
    if any(names) or all(coded(one) == coded(best[0]) for one in best[1:]):
        best = best[:1]
    guess.settle("place_code", best)
