"""What a check of a planner's files finds."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from facloc.core.errors import InputError, raise_if_any
from facloc.core.questions import OpenQuestionError, Question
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
    question: Question | None = None  # whose answer would settle it

    @property
    def table(self) -> str:
        return table_name(self.file, self.part)

    def asking(self, question: Question) -> "Finding":
        return replace(self, question=question)

    def for_role(self, role: str) -> "Finding":
        """With its question put to the file in that role, unless it names one."""
        if self.question is None or self.question.role:
            return self
        return self.asking(replace(self.question, role=role))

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


def findings_of(error: InputError) -> list[Finding]:
    question = error.question if isinstance(error, OpenQuestionError) else None
    return [Finding(fault, question=question) for fault in error.faults]


def questions_in(findings: Iterable[Finding]) -> list[Question]:
    return list(dict.fromkeys(one.question for one in findings if one.question))


def raise_if_blocked(findings: Iterable[Finding]) -> None:
    raise_if_any([finding.sentence for finding in findings if finding.blocks])
