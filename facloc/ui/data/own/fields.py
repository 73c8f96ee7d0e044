"""Fields that the cards of tables and of travel share. Each question has one field."""

from collections.abc import Callable, Iterable

from facloc.core.questions import Question, Setting
from facloc.core.text import text
from facloc.intake.travel.units import SCALES
from facloc.ui.controls import select, text_field
from facloc.ui.session import Session

Field = Callable[[], object]

_LABELS = {
    Setting.PART: text("Sheet or layer"),
    Setting.DECIMAL: text("Decimal mark"),
    Setting.CRS: text("Coordinate system"),
    Setting.UNIT: text("The file's numbers are in"),
    Setting.ENCODING: text("Encoding"),
}
_HELP = {
    Setting.CRS: text("For coordinates in metres. Give its code, such as EPSG:31983."),
    Setting.ENCODING: text("For names that look garbled. Give its name, such as cp1256."),
}
_MARKS = {",": "1.234,5", ".": "1,234.5"}


def setting_field(
    session: Session,
    key: str,
    setting: Setting,
    value: str | None,
    change: Callable[..., object],
    question: Question | None = None,
) -> None:
    """For a setting with one value: a list if the answers are known, and else it is typed."""
    tr, key = session.tr, f"{key}-{setting}"
    label, note = tr.say(_LABELS[setting]), _HELP.get(setting)
    labels = {one: one for one in question.options} if question else {}
    if setting is Setting.DECIMAL:
        labels = _MARKS
    elif setting is Setting.UNIT:
        labels = {name: tr.say(SCALES[name].label) for name in (*labels, *SCALES)}
    blank = tr("Choose") if question else tr("From the file")

    def answer(entered: str) -> None:
        change(**{setting.value: entered.strip() or None})

    if labels:
        key += "-asked" if question else ""  # or the browser keeps the other wording of `blank`
        labels = {"": blank} | ({value: value} if value else {}) | labels
        select(session, label, labels, key=key, value=value or "", then=answer)
    else:
        options = {"placeholder": blank, "help": note and tr.say(note)}
        text_field(session, label, key=f"{key}-typed", value=value or "", then=answer, **options)


def column_select(
    session: Session,
    label: str,
    key: str,
    headers: Iterable[str],
    value: str | None,
    then: Callable[[str], object],
    question: Question | None = None,
) -> None:
    """While it is asked nothing is chosen, so that "—" can be the answer."""
    likely = question.options if question else ()
    labels = {one: one or "—" for one in (*likely, "", *headers)}
    if question and not value:
        options = {"key": f"{key}-asked", "value": None, "placeholder": session.tr("Choose")}
        select(session, label, labels, then=then, **options)
    else:
        select(session, label, labels, key=key, value=value or "", then=then)
