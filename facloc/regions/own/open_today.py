"""Which rows of a file of today's facilities are facilities: a row may say 0, or "no"."""

from collections.abc import Iterator

from facloc.core.questions import Question, Setting
from facloc.core.text import counted, text
from facloc.intake.meanings import JOIN, MEANINGS, is_no_amount, words_of
from facloc.intake.numbers import is_missing
from facloc.intake.schema import CLOSED, NO, OPEN, plain
from facloc.intake.values import is_numeric, read_numbers
from facloc.intake.weighing import HINT, PROOF, SIGN, weigh
from facloc.regions.own.reading import TableReader

_COUNTING = (
    "quantidade qtd qtde qt quantity qty count total unidades units estabelecimentos facilities "
    "clinics clinicas hospitals hospitais postos agencias offices"
)
_FILLERS = "n no nr num numero number de of"
_STATE = (
    "ativo ativa active status situacao funciona funcionando funcionamento operating operational "
    "functional open aberto aberta"
)
_CLOSING = (
    "desativacao desabilitacao encerramento fechamento extincao baixa closed closure closing "
    "deactivation deactivated"
)
_HAVING = "tem possui has"
_AMOUNTS = ("supply", "beds", "capacity")


def open_rows(file: TableReader) -> dict[int, int | None]:
    """Each with the number of facilities that it stands for, if it gives one."""
    rows = range(len(file.sheet))
    if file.header("existing") is None and "existing" not in file.given.columns:
        _guess_the_column(file)
    _note_signs_of_closure(file)
    header, counts = file.header("existing"), {}
    if header is not None:
        kept = file.rows_open_today(rows)
        values = read_numbers(file.sheet, header).values
        counts = {row: int(values[row]) for row in kept if values[row] > 1 and not values[row] % 1}
    elif _is_by_place(file) and (header := next(filter(None, map(file.header, _AMOUNTS)), None)):
        values = read_numbers(file.sheet, header).values
        kept = [row for row in rows if values[row] != 0]
    else:
        return dict.fromkeys(rows)
    if not kept:
        file.refuse(
            text("By “{column}”, no row has a facility today. Choose another.", column=header)
        )
    elif closed := set(rows) - set(kept):
        file.leave_out(closed, text("no facility today"))
        file.note(
            counted(
                "By “{column}”, {count} row has no facility today, and is not used.",
                "By “{column}”, {count} rows have no facility today, and are not used.",
                len(closed),
                column=header,
            )
        )
    return {row: counts.get(row) for row in kept}


def _note_signs_of_closure(file: TableReader) -> None:
    """Such as a date or a reason. The date may lie ahead, so the planner decides."""
    for header in file.guess.unused(file.sheet):
        if set(words_of(header)).isdisjoint(_CLOSING.split()):
            continue
        cells = file.sheet.texts(header)
        marked = [x for x in cells if not is_missing(x) and plain(x) not in {"", "0", *NO}]
        if 0 < len(marked) < len(cells):
            file.note(
                counted(
                    "{count} row has a value under “{column}”, and counts as open. If it has "
                    "closed, remove it.",
                    "{count} rows have a value under “{column}”, and count as open. Remove those "
                    "that have closed.",
                    len(marked),
                    column=header,
                )
            )


def _guess_the_column(file: TableReader) -> None:
    by_place = _is_by_place(file)
    free = [one for one in file.guess.unused(file.sheet) if not is_no_amount(one)]
    verdict = weigh({header: list(_evidence(file, header, by_place)) for header in free})
    if verdict.winner is not None:
        file.guess.columns["existing"] = (verdict.winner,)
    elif len({tuple(_says_none(file, header)) for header in verdict.close}) > 1:
        message = text(
            "Several columns could be “{meaning}”: {headers}. Choose one.",
            meaning=MEANINGS["existing"].label,
            headers=", ".join(verdict.close),
        )
        file.ask(message, Question(Setting.COLUMN, verdict.close, "existing"))
    elif verdict.best is not None and any(_says_none(file, verdict.best)):
        file.guess.columns["existing"] = (verdict.best,)  # the others agree with it


def _evidence(file: TableReader, header: str, by_place: bool) -> Iterator[float]:
    words = set(words_of(header)) - set(_FILLERS.split())
    cells = {plain(cell) for cell in file.sheet.texts(header) if not is_missing(cell)}
    is_yes_or_no = bool(cells) and cells <= {*OPEN, *CLOSED, "0", "1", ""}
    # Beside words that are not understood, so that the planner is asked about those.
    if not is_yes_or_no and cells & CLOSED and not words.isdisjoint(_STATE.split()):
        yield SIGN
    if not (is_yes_or_no or _holds_counts(file, header)) or MEANINGS["demand"].fit(header):
        return
    if words and words <= set(_COUNTING.split()):
        yield PROOF
    if is_yes_or_no and not words.isdisjoint(_STATE.split()):
        yield PROOF
    # In a list of facilities, such a column is about one of their services.
    if by_place and is_yes_or_no and not words.isdisjoint(_HAVING.split()):
        yield SIGN
    if by_place and any(_says_none(file, header)):
        yield HINT


def _holds_counts(file: TableReader, header: str) -> bool:
    if not is_numeric(file.sheet, header):
        return False
    values = read_numbers(file.sheet, header).values
    return not ((values < 0) | (values % 1 > 0)).any()


def _says_none(file: TableReader, header: str) -> list[bool]:
    values, cells = read_numbers(file.sheet, header).values, file.sheet.texts(header)
    return [value == 0 or plain(cell) in CLOSED for value, cell in zip(values, cells, strict=True)]


def _is_by_place(file: TableReader) -> bool:
    """Whether each row is about a place, and not about a facility with a name or code."""
    of_places = {file.guess.header(meaning) for meaning in JOIN}
    own = {file.guess.header("id"), file.guess.header("name")} - {None}
    return own <= of_places and not file.has_coordinates
