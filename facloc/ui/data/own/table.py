"""The fields of a table's card: what its columns mean, and how its cells are read."""

from functools import partial

from facloc.core.questions import Question, Setting
from facloc.intake.guess import amount_columns
from facloc.intake.meanings import COLUMNS, JOIN, MEANINGS, FileRole
from facloc.regions.own.assemble import Assembly
from facloc.regions.own.reading import TableReader
from facloc.ui.controls import checkbox, multiselect
from facloc.ui.data.own.fields import (
    column_select,
)
from facloc.ui.data.own.form import Form
from facloc.ui.data.own.uploads import File
from facloc.ui.session import Session


def table_fields(session: Session, file: File, role: FileRole, done: Assembly) -> None:
    form = Form(session, file, done)
    if reading := done.readings.get(role):
        for meaning in COLUMNS[role]:
            usually = form.main if _is_prominent(reading, meaning, done) else form.more
            form.add(
                (Setting.COLUMN, meaning),
                partial(_meaning, session, file, reading, meaning),
                form.wide if meaning == "demand" else usually,  # its headers need the whole width
            )
    form.setting(Setting.DECIMAL, file.given, file.change)
    form.setting(Setting.CRS, file.given, file.change, role is not FileRole.DEMAND)
    form.draw()


def _is_prominent(reading: TableReader, meaning: str, done: Assembly) -> bool:
    guess, unplaced = reading.guess, not reading.has_coordinates and not reading.names_places
    is_twice = meaning == "place_code" and guess.header(meaning) == guess.header("place_name")
    lacks_today = reading.role is FileRole.PLACES and FileRole.EXISTING not in done.readings
    return (
        (bool(guess.columns.get(meaning)) and not is_twice)
        or meaning in (*guess.undecided, *reading.given.columns)
        or (meaning == "existing" and lacks_today)
        or (unplaced and meaning in ("lat", "lon", *JOIN[:2]))
    )


def _meaning(
    session: Session, file: File, reading: TableReader, meaning: str, question: Question | None
) -> None:
    tr, guess, sheet = session.tr, reading.guess, reading.sheet
    label, key = tr.say(MEANINGS[meaning].label), f"file-{file.number}-{meaning}"

    def choose(*chosen: str | None) -> None:
        file.change(columns={**file.given.columns, meaning: tuple(filter(None, chosen))})

    if not MEANINGS[meaning].many:
        column_select(session, label, key, sheet.columns, guess.header(meaning), choose, question)
        return
    amounts = amount_columns(sheet, list(sheet.columns)) if MEANINGS[meaning].numeric else []
    likely = question.options if question else ()
    multiselect(
        session,
        label,
        {header: header or "—" for header in (*likely, *amounts, *sheet.columns)},
        key=key,
        value=list(guess.columns.get(meaning, ())),
        then=lambda chosen: choose(*chosen),
        placeholder=tr("Choose") if question else tr("None"),
    )
    if meaning == "demand" and len(guess.columns.get(meaning, ())) > 1:
        checkbox(
            session,
            tr("Add up these columns"),
            key=f"{key}-added",
            value=file.given.adds_columns,
            then=lambda adds: file.change(adds_columns=adds),
            help=tr("Otherwise each is a demand of its own, to choose under “Who counts”."),
        )
