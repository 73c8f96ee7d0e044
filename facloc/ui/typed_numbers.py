"""Numbers in the dashboard's fields: how they are shown, and how what is typed is read."""

import re

from babel.numbers import get_decimal_symbol, get_group_symbol

from facloc.core.errors import InputError
from facloc.core.text import Language, text
from facloc.intake.numbers import as_number, decimal_mark, has_footnote, is_dash

_SPELLINGS = {
    "%": r"%|per ?cent|por ?cento",
    "km": r"kms?|kilomet(er|re)s?|quil[oô]metros?",
    "min": r"mins?|minut[eo]s?",
    "km/h": r"km ?/ ?h|kph",
}


def as_typed(value: float, tr: Language) -> str:
    """With the reader's marks, and in groups of three from five digits up."""
    marks = {".": get_decimal_symbol(tr.code), ",": get_group_symbol(tr.code)}
    return format(value, ",.13g" if abs(value) >= 10_000 else ".10g").translate(
        str.maketrans(marks)
    )


def read_number(typed: str, label: str, tr: Language, *, optional: bool = False) -> float | None:
    """It may end in the unit that the label has in brackets. Another unit is refused."""
    figure = typed.strip()
    if optional and not figure:
        return None
    if units := re.findall(r"\(([^()]+)\)", label):
        spelling = _SPELLINGS.get(units[-1], re.escape(units[-1]))
        figure = re.sub(rf"(?<=\d)\s*({spelling})\.?$", "", figure, flags=re.IGNORECASE)
    number = as_number(figure, decimal_mark([figure]) or get_decimal_symbol(tr.code))
    is_money_for_a_unit = units and units[-1] in _SPELLINGS and re.search(r"[$€£]", figure)
    # In a published table a dash is 0, and 10² is 10 with a footnote. Nobody types them so.
    if number is None or is_dash(figure) or has_footnote(figure) or is_money_for_a_unit:
        raise InputError(
            text(
                "“{typed}” is not a number for “{field}”. Type one, such as {example}.",
                typed=typed,
                field=label,
                example=12.5,
            )
        )
    return number
