"""Which of a file's sheets or layers suits a role. The choice is never left unsaid."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from facloc.core.errors import InputError
from facloc.core.questions import Question, Setting
from facloc.core.text import text
from facloc.intake.geography.cell_positions import with_cell_positions
from facloc.intake.guess import guess_columns
from facloc.intake.join import Gazetteer
from facloc.intake.meanings import MEANINGS, FileRole, words_of
from facloc.intake.sheet import Sheet
from facloc.intake.tidying.labels import is_total
from facloc.intake.weighing import HINT, PROOF, SIGN, weigh

MOST_PARTS = 30  # that are read to be weighed
ROWS_JUDGED = 300
_NAMES = {
    FileRole.PLACES: "places towns villages lugares localidades municipios cidades bairros setores",
    FileRole.DEMAND: "demand demanda population populacao",
    FileRole.SITES: (
        "sites candidates candidate candidatos candidatas candidato proposed proposals proposta "
        "propostas propostos planned planejadas new novas novos terrenos options"
    ),
    FileRole.EXISTING: "existing existentes today hoje current atuais atual open abertas",
    FileRole.OUTLINES: "outlines boundaries limites contornos malha",
}
_FACILITIES = "facilities units unidades clinics clinicas hospitals hospitais postos agencias ubs"
_ASIDE = (
    "notes notas readme leiame leia capa cover sobre about metadata metadados dicionario "
    "dictionary legenda legend old antigo antiga backup copy copia rascunho draft"
)


def fitting_part(
    usual: Sheet, read: Callable[[str], Sheet], role: FileRole, gazetteer: Gazetteer | None
) -> Sheet:
    """`usual` is the part that is read when none is named, and `read` gives another by name."""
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
    if usual.is_all_parts and not any(sum(_by_name(part, role)) > 0 for part in usual.parts[1:]):
        evidence = {usual.part: [PROOF]}  # folders by district, say, which belong together
    elif usual.is_all_parts:
        del evidence[usual.part]
    verdict = weigh(evidence)
    best = sheets[verdict.best or usual.part]
    others = [part for part in usual.parts[usual.is_all_parts :] if part != best.part]
    if best.is_all_parts:
        message = text("The layers {parts} were read as one. To use one, choose it.", parts=others)
    elif verdict.in_doubt:
        others = list(verdict.close[1:])
        message = text(
            "This sheet or layer was read, but {parts} would fit too. Check that it is the one "
            "you mean.",
            parts=others,
        )
    else:
        message = text("This sheet or layer fits best. Not read for this: {parts}.", parts=others)
    finding = best.finding(message, blocks=False)
    if best.is_all_parts or verdict.in_doubt:
        finding = finding.asking(Question(Setting.PART, tuple(others)))
    return replace(best, findings=(finding, *best.findings))


def _by_name(part: str, role: FileRole) -> Iterator[float]:
    words = set(words_of(part))
    named = {one for one, names in _NAMES.items() if not words.isdisjoint(names.split())}
    if not named and not words.isdisjoint(_FACILITIES.split()):
        named = {FileRole.EXISTING}
    if FileRole.DEMAND in named or named == {FileRole.PLACES}:
        named |= {FileRole.PLACES, FileRole.DEMAND}
    if named:
        yield PROOF if role in named else -SIGN
    yield -SIGN * (not words.isdisjoint(_ASIDE.split()))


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
