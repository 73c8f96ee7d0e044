"""What a check of a planner's files finds."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from facloc.core.errors import raise_if_any
from facloc.core.text import Text, text

# Told what a long step is doing, and which share of it is done.
OnStep = Callable[[Text, float], None]


def quietly(step: Text, done: float) -> None:
    """For callers that show no progress."""


@dataclass(frozen=True)
class Finding:
    """A fault or a doubt in a planner's file.

    `message` gives the cause and the remedy. One that `blocks` must be mended before solving.

    `line` is the row as the planner's own program numbers it. `part` is the sheet or layer, in a
    file that has several, and `column` the header of the cell at fault.
    """

    message: Text
    file: str = ""
    line: int | None = None
    blocks: bool = True
    part: str = field(default="", kw_only=True)
    column: str = field(default="", kw_only=True)

    @property
    def table(self) -> str:
        return table_name(self.file, self.part)

    @property
    def sentence(self) -> Text:
        if self.line is not None:
            return text(
                "{file}, row {line}: {fault}",
                file=self.table,
                line=str(self.line),
                fault=self.message,
            )
        if self.file:
            return text("{file}: {fault}", file=self.table, fault=self.message)
        return self.message


def table_name(file: str, part: str) -> str:
    return f"{file} › {part}" if part else file  # noqa: RUF001


def raise_if_blocked(findings: Iterable[Finding]) -> None:
    raise_if_any([finding.sentence for finding in findings if finding.blocks])
