"""Which of a file's sheets or layers suits a role. The choice is never left unsaid."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from facloc.core.errors import InputError
from facloc.core.questions import Question, Setting
from facloc.core.text import Text, text
from facloc.intake.formats.parts import FOLDER
from facloc.intake.geography.cell_positions import with_cell_positions
from facloc.intake.guess import guess_columns
from facloc.intake.join import Gazetteer
from facloc.intake.meanings import MEANINGS, FileRole, words_of
from facloc.intake.role_names import roles_in, speaks_of_places
from facloc.intake.sheet import Sheet
from facloc.intake.tidying.labels import is_total
from facloc.intake.weighing import HINT, PROOF, SIGN, weigh

MOST_PARTS = 30  # that are read to be weighed
ROWS_JUDGED = 300
_ASIDE = (
    "notes notas readme leiame leia capa cover sobre about metadata metadados dicionario "
    "dictionary legenda legend old antigo antiga backup copy copia rascunho draft"
)


def fitting_part(
    usual: Sheet, read: Callable[[str], Sheet], role: FileRole, gazetteer: Gazetteer | None
) -> Sheet:
    """`usual` is the part that is read when none is named, and `read` gives another by name."""
    if usual.is_all_parts:
        return _fitting_folders(usual, read, role)
    sheets = {usual.part: usual}
    for part in [one for one in usual.parts if one != usual.part][:MOST_PARTS]:
        try:
            sheets[part] = read(part)
        except InputError:  # a cover, say; it can still be chosen by name
            continue
    most_rows = max(map(len, sheets.values()))
    evidence = {
        part: [
            *_by_name(part, role),
            *_by_content(sheet, role, gazetteer),
            HINT * len(sheet) / most_rows,
            -PROOF * (part in usual.hidden_parts),
        ]
        for part, sheet in sheets.items()
    }
    verdict = weigh(evidence)
    best = sheets[verdict.best or usual.part]
    if not verdict.in_doubt:
        others = [part for part in usual.parts if part != best.part]
        return _saying(best, _fits_best(others))
    message = text(
        "This sheet or layer was read, but {parts} would fit too. Check that it is the one you "
        "mean.",
        parts=verdict.close[1:],
    )
    return _saying(best, message, verdict.close[1:])


def are_one_table(folders: Iterable[str]) -> bool:
    """Folders by district or by kind of clinic are. Today's and proposed ones are not."""
    named = set(map(_role_named, folders))
    return len(named - {None}) < 2 and named != {None, FileRole.SITES}


def _fitting_folders(whole: Sheet, read: Callable[[str], Sheet], role: FileRole) -> Sheet:
    """All but those whose names speak of another role."""
    folders = whole.parts[1:]
    kept = [one for one in folders if sum(_by_name(one, role)) >= 0] or list(folders)
    if role is FileRole.SITES:  # beside "Proposed", a folder with no such name is not
        kept = [one for one in kept if _role_named(one) is role] or kept
    others = [one for one in folders if one not in kept]
    if len(kept) == 1 and others:
        return _saying(read(kept[0]), _fits_best(others))
    rows = [row for row, folder in enumerate(whole.texts(FOLDER)) if folder in others]
    sheet = whole.without(rows, text("other layers"))
    if others:
        sheet = _saying(sheet, text("Not read for this: {parts}.", parts=others))
    message = text("The layers {parts} were read as one. To use one, choose it.", parts=kept)
    return _saying(sheet, message, kept)


def _fits_best(others: Sequence[str]) -> Text:
    return text("This sheet or layer fits best. Not read for this: {parts}.", parts=others)


def _saying(sheet: Sheet, message: Text, options: Sequence[str] = ()) -> Sheet:
    finding = sheet.finding(message, blocks=False)
    if options:
        finding = finding.asking(Question(Setting.PART, tuple(options)))
    return replace(sheet, findings=(finding, *sheet.findings))


def _role_named(part: str) -> FileRole | None:
    """Demand goes with places."""
    if MEANINGS["demand"].fit(part):
        return FileRole.PLACES
    return weigh(roles_in(part)).best or (FileRole.PLACES if speaks_of_places(part) else None)


def _by_name(part: str, role: FileRole) -> Iterator[float]:
    is_for_facilities = role in (FileRole.SITES, FileRole.EXISTING)
    if named := _role_named(part):
        yield SIGN if named is (role if is_for_facilities else FileRole.PLACES) else -SIGN
    yield -2 * SIGN * is_aside(part)


def is_aside(part: str) -> bool:
    """Whether its name speaks of notes, a draft or an old copy."""
    return not set(words_of(part)).isdisjoint(_ASIDE.split())


def _by_content(sheet: Sheet, role: FileRole, gazetteer: Gazetteer | None) -> Iterator[float]:
    sample = with_cell_positions(sheet.only(range(0, len(sheet), len(sheet) // ROWS_JUDGED + 1)))
    guess = guess_columns(sample, role, {}, gazetteer)
    as_places = guess_columns(sample, FileRole.PLACES, {})

    def has(meaning: str) -> bool:
        return any(
            one.columns.get(meaning) or meaning in one.undecided for one in (guess, as_places)
        )

    is_located = sample.shapes is not None or (has("lat") and has("lon"))
    joins = has("place_code") or has("place_name")
    says_demand = any(map(MEANINGS["demand"].fit, sample.columns))
    of_facilities = any(map(has, ("capacity", "cost", "beds", "level", "supply")))
    yield SIGN  # any table may do
    if role is FileRole.OUTLINES:
        yield 2 * PROOF * _has_areas(sample) + SIGN * joins
    elif role in (FileRole.PLACES, FileRole.DEMAND):
        yield PROOF * (is_located if role is FileRole.PLACES else joins)
        yield PROOF * has("demand") + SIGN * says_demand
        yield HINT * is_total(sheet.part)  # of the sheets beside it, such as men and women
    else:
        yield 2 * PROOF * (is_located or joins)
        yield HINT * of_facilities - SIGN * says_demand - HINT * _has_areas(sample)
        yield HINT * (has("cost") == (role is FileRole.SITES))


def _has_areas(sheet: Sheet) -> bool:
    return sheet.shapes is not None and any(one is not None and one.area for one in sheet.shapes)
