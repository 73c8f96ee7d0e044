"""Which of a place's rows add up to its figure."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product

from facloc.core.arrays import Floats
from facloc.core.questions import Question, Setting
from facloc.core.text import Text, text
from facloc.intake.adding.categories import (
    MOST_LABELS,
    Split,
    ages_in,
    holds,
    is_all,
    share_ages,
    split_of,
    years_in,
)
from facloc.intake.sheet import Sheet, as_words
from facloc.intake.tidying.labels import mentioning_total
from facloc.intake.values import is_numeric

ROUNDING = 0.005  # by which a published total may differ from the sum of its parts
LEAST_PART = 0.03  # of a total; men nearly equal women and the few of unknown sex
ENOUGH_PLACES = 3  # in which a row equals the others, for that to be no chance
MOST_OPTIONS = 60

Key = tuple[str, ...]  # a row's place, and then its label in each column that splits places


class Doubt(Exception):  # noqa: N818
    """The rows cannot be added up until the planner answers."""

    def __init__(self, message: Text, question: Question) -> None:
        self.message, self.question = message, question


@dataclass
class Breakdown:
    """How a table splits its places' figures.

    `over` has the headers that tell a place's rows apart, and `keys` each row's labels in them.
    `inside` has the rows that another row of their place already counts.
    """

    over: list[str] = field(default_factory=list)
    keys: dict[int, Key] = field(default_factory=dict)
    inside: set[int] = field(default_factory=set)


def breakdown(
    sheet: Sheet,
    places: Mapping[int, str],
    headers: Iterable[str],
    amounts: Floats,
    *,
    named: Collection[str] = (),
    kept: Collection[str] = (),
) -> Breakdown:
    """`places` is by row, and `headers` are the columns that may tell a place's rows apart.

    The planner has `named` some as those to add over, and has chosen the values `kept` of others.
    Rows that nothing tells apart have equal keys.
    """
    rows, count = list(places), len(set(places.values()))
    cells = {one: [as_words(sheet.columns[one][row]) for row in rows] for one in headers}
    cells = {
        header: labels
        for header, labels in cells.items()
        if len(set(zip(places.values(), labels, strict=True))) > count
    }
    distinct = {header: dict.fromkeys(labels) for header, labels in cells.items()}
    splits = {header: split_of(header, labels) for header, labels in distinct.items()}
    told = {*named, *kept}
    for header, split in splits.items():
        _refuse_unlike(header, split, distinct[header], header in told)

    def preference(header: str) -> tuple[bool, bool, int, bool]:
        is_known = header in told or splits[header] is not None
        return header not in named, not is_known, -len(distinct[header]), is_numeric(sheet, header)

    over: list[str] = []
    keys: list[Key] = [(place,) for place in places.values()]
    for header in sorted(cells, key=preference):
        is_known = header in told or splits[header] is not None
        if count == len(rows) or not (is_known or _may_be_a_category(sheet, header, cells[header])):
            continue
        longer = [(*key, label) for key, label in zip(keys, cells[header], strict=True)]
        if (more := len(set(longer))) > count:
            if not is_known and not named:
                raise _unknown(header, distinct[header])
            over, keys, count = [*over, header], longer, more
    found = Breakdown(over, dict(zip(rows, keys, strict=True)))
    wholes = [_wholes(distinct[header], splits[header]) for header in over]
    found.inside = _inside_others(found.keys, wholes)
    for position, header in enumerate(over, 1):
        left = {row: key for row, key in found.keys.items() if row not in found.inside}
        _refuse_overlaps(header, splits[header], {(key[0], key[position]) for key in left.values()})
        if not any(map(is_all, distinct[header])):
            found.inside |= _inside_unnamed_totals(header, position, left, amounts, header in named)
    return found


def _may_be_a_category(sheet: Sheet, header: str, labels: Sequence[str]) -> bool:
    """Other columns tell rows apart too, but a category recurs, and its codes are of one length."""
    are_codes = len(set(map(len, filter(None, labels)))) == 1
    return len(set(labels)) < len(labels) and (are_codes or not is_numeric(sheet, header))


def _which_rows(header: str, labels: Iterable[str]) -> Question:
    return Question(Setting.ROWS, tuple(filter(None, labels))[:MOST_OPTIONS], header)


def _some(labels: Collection[str]) -> str:
    return ", ".join(list(labels)[:8]) + ", …" * (len(labels) > 8)


def _refuse_unlike(header: str, split: Split | None, labels: Collection[str], told: bool) -> None:
    """Months add up if the planner says so: admissions do, but a population does not."""
    if split is None or split.adds_up:
        return
    years = {year for one in labels for year in years_in(one[:4] if one.isdigit() else one)}
    if told and len(years) < 2:
        return
    if split is Split.TIME:
        labels = sorted(labels, key=lambda one: (sorted(years_in(one)), one), reverse=True)
    message = text(
        "A place has a row for each “{column}” ({values}), and these do not add up. Choose which "
        "rows to keep.",
        column=header,
        values=_some(labels),
    )
    raise Doubt(message, _which_rows(header, labels))


def _unknown(header: str, labels: Collection[str]) -> Doubt:
    message = text(
        "A place has a row for each “{column}” ({values}). Choose which rows to keep, or say that "
        "they add up.",
        column=header,
        values=_some(labels),
    )
    return Doubt(message, Question(Setting.COLUMN, (header,), "added_over"))


def _wholes(labels: Collection[str], split: Split | None) -> dict[str, list[str]]:
    """By label, the others that hold it: a total, a wider band of ages, or a tract's district."""
    totals = [one for one in labels if is_all(one)]
    wholes = {one: [] if one in totals else list(totals) for one in labels}
    if split is Split.AGE and len(labels) <= MOST_LABELS:
        for band, other in product(labels, repeat=2):
            wholes[other] += [band] * holds(band, other)
    for code in (one for one in labels if len(one) > 7 and one.isdigit()):
        wholes[code] += [code[:end] for end in range(7, len(code)) if code[:end] in wholes]
    return wholes


def _inside_others(keys: Mapping[int, Key], wholes: Sequence[Mapping[str, list[str]]]) -> set[int]:
    if not any(any(one.values()) for one in wholes):
        return set()
    present, inside = set(keys.values()), set()
    for row, key in keys.items():
        choices = [(label, *of[label]) for label, of in zip(key[1:], wholes, strict=True)]
        if any(wider != key and wider in present for wider in product(key[:1], *choices)):
            inside.add(row)
    return inside


def _refuse_overlaps(header: str, split: Split | None, pairs: Collection[tuple[str, str]]) -> None:
    """`pairs` are the places and labels of the rows that would be added up."""
    labels_of = defaultdict(set)
    for place, label in pairs:
        labels_of[place].add(label)
    for labels in sorted({tuple(sorted(one)) for one in labels_of.values() if len(one) > 1}):
        totals = mentioning_total(labels) | set(filter(is_all, labels))
        clashes = [(total, other) for total in sorted(totals) for other in labels if other != total]
        if split is Split.AGE:
            bands = [one for one in labels if ages_in(one)][:MOST_LABELS]
            clashes += [pair for pair in combinations(bands, 2) if share_ages(*pair)]
        if clashes:
            raise _counted_twice(header, clashes[0], labels)


def _counted_twice(header: str, pair: tuple[str, str], labels: Iterable[str]) -> Doubt:
    message = text(
        "Under “{column}”, “{one}” and “{other}” may count the same people, so they are not added "
        "up. Choose which rows to keep.",
        column=header,
        one=pair[0],
        other=pair[1],
    )
    return Doubt(message, _which_rows(header, dict.fromkeys((*pair, *labels))))


def _inside_unnamed_totals(
    header: str, position: int, keys: Mapping[int, Key], amounts: Floats, is_named: bool
) -> set[int]:
    """A total may have a code, or no label. It shows by being the sum of the rest."""
    groups = defaultdict(list)
    for row, key in keys.items():
        groups[key[:position] + key[position + 1 :]].append(row)
    figures = amounts.tolist()
    telling, totals, sure = 0, {}, []
    for rows in groups.values():
        filled = sorted((row for row in rows if figures[row] > 0), key=lambda row: -figures[row])
        if len(filled) < 2:
            continue
        largest, *rest = (figures[row] for row in filled)
        tells = sum(rest[1:]) > LEAST_PART * largest
        telling += tells
        if abs(sum(rest) - largest) <= ROUNDING * largest:
            totals[filled[0]] = rows
            sure += [filled[:2]] * tells
    if not sure or len(sure) < 0.8 * telling:
        return set()
    labels = Counter(keys[total][position] for total, _ in sure)
    if len(sure) >= ENOUGH_PLACES or list(labels) == [""]:
        if len(labels) == 1:  # also where rounding or a secret part hides the sum
            totals = {
                row: rows
                for rows in groups.values()
                for row in rows
                if keys[row][position] in labels
            }
        return {row for total, rows in totals.items() for row in rows if row != total}
    if is_named:
        return set()
    total, part = (keys[row][position] for row in sure[0])
    raise _counted_twice(header, (total, part), (key[position] for key in keys.values()))
