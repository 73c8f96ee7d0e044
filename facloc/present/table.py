"""A table that pages, reports, spreadsheets and the terminal each show in their own way."""

from facloc.core.columns import MISSING, Column, Form
from facloc.core.text import Language

__all__ = ["MISSING", "Column", "Form", "Table"]


class Table:
    """Columns of equal length, under a title."""

    def __init__(self, title: str, *columns: Column) -> None:
        self.title, self.columns = title, columns

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def rows(self, tr: Language) -> list[tuple[str, ...]]:
        return list(zip(*(column.shown(tr) for column in self.columns), strict=True))
