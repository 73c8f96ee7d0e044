"""Columns of values, with their labels and number formats."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal

from facloc.core.text import Language

MISSING = "—"


@dataclass(frozen=True)
class Form:
    """How a number is written."""

    decimals: int = 0
    percent: bool = False
    signed: bool = False

    def show(self, value: float | None, tr: Language) -> str:
        if value is None or not math.isfinite(value):
            return MISSING
        write = tr.percent if self.percent else tr.number
        return write(value, self.decimals, signed=self.signed)


@dataclass(frozen=True)
class Column:
    """A column of text or, with `decimals`, numbers. `forms` gives each row its own format."""

    label: str
    values: Sequence[Any]
    decimals: int | None = None
    _: KW_ONLY
    percent: bool = False
    signed: bool = False
    forms: Sequence[Form | None] | None = None

    @property
    def form(self) -> Form | None:
        return None if self.decimals is None else Form(self.decimals, self.percent, self.signed)

    @property
    def is_text(self) -> bool:
        return self.decimals is None and self.forms is None

    def cells(self) -> Iterator[tuple[Any, Form | None]]:
        """Each value with its form. A number that is missing or infinite is None."""
        for value, form in zip(
            self.values, self.forms or [self.form] * len(self.values), strict=True
        ):
            if form is None:
                yield "" if value is None else str(value), None
            else:
                yield float(value) if value is not None and math.isfinite(value) else None, form

    def take(self, rows: Iterable[int], label: str | None = None) -> "Column":
        """Some of the rows, perhaps under another label."""
        return replace(self, label=label or self.label, values=[self.values[row] for row in rows])

    def shown(self, tr: Language) -> list[str]:
        return [value if form is None else form.show(value, tr) for value, form in self.cells()]


@dataclass(frozen=True, kw_only=True)
class Attribute(Column):
    """A column of an evaluation, under a `key` that is the same in every language.

    Data frames have every attribute, and `outputs` says who else does. With `today`, a label,
    the same column for today's plan stands before it, as `<key>_today`. A reader sees `words`
    in place of the values, where those are ids or codes. `tip` words a row's line in a tooltip,
    where "label: value" will not do.
    """

    key: str
    today: str | None = None
    words: Sequence[str | None] | None = None
    outputs: tuple[Literal["table", "gis", "tip"], ...] = ("table", "gis", "tip")
    tip: Callable[[int], str] | None = None

    @property
    def for_readers(self) -> Column:
        return self if self.words is None else Column(self.label, self.words)

    def as_today(self) -> "Attribute":
        """Maps and GIS files show today as a plan of its own."""
        before = replace(self, key=f"{self.key}_today", label=self.today or self.label)
        return replace(before, outputs=("table",) if "table" in self.outputs else ())

    def tips(self, tr: Language) -> list[str]:
        """Each row's line in a tooltip; empty where it has no value."""
        if self.tip is not None:
            return [*map(self.tip, range(len(self.values)))]
        shown = self.for_readers.shown(tr)
        return ["" if one in ("", MISSING) else f"{self.label}: {one}" for one in shown]
