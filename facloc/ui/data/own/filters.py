"""Which of a table's rows are kept. A filter that is set is always in sight."""

from collections.abc import Sequence

from facloc.core.questions import Question
from facloc.intake.adding.categories import Split, split_of
from facloc.present.escape import as_markdown
from facloc.ui.controls import choice, multiselect
from facloc.ui.data.own.uploads import File
from facloc.ui.session import Session

MOST_CATEGORIES = 140  # enough for every age, and its bands


def row_filter(session: Session, file: File, header: str, question: Question | None = None) -> None:
    likely = question.options if question else ()
    tr, kept = session.tr, list(file.given.only.get(header, ()))
    cells = sorted(set(file.given.sheet.texts(header)))
    are_ages = split_of(header, cells) is Split.AGE
    blank = tr("Any, or type 60+ or 50-69") if are_ages else tr("Any")

    def keep(values: list[str]) -> None:
        only = {**file.given.only, header: tuple(values)}
        file.change(only={name: its for name, its in only.items() if its})
        session.choices.pop(_key(file), None)

    multiselect(
        session,
        as_markdown(tr("Keep only rows where {column} is", column=header)),
        {value: value or "—" for value in (*likely, *cells, *kept)},
        key=f"{_key(file)}-{header}",
        value=kept,
        then=keep,
        placeholder=tr("Choose") if likely else blank,
        accept_new_options=are_ages,
    )


def new_filter(session: Session, file: File, in_sight: Sequence[str]) -> None:
    tr, key = session.tr, _key(file)
    columns = {} if (sheet := file.sheet) is None else sheet.columns
    headers = {
        name: name
        for name, cells in columns.items()
        if name not in in_sight and 1 < len(set(cells)) <= MOST_CATEGORIES
    }
    if headers:
        label = tr("Keep only rows where")
        if header := choice(session, label, key, headers, None, placeholder=tr("Choose")):
            row_filter(session, file, header)


def _key(file: File) -> str:
    return f"file-{file.number}-only"
