"""Words and tables on the terminal, in the user's language."""

import json
import locale
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Annotated, ClassVar, Literal

import rich.box
import rich.table
import rich.text
import typer
from rich.console import Console

from facloc.core.findings import OnStep, quietly
from facloc.core.text import Language, Text, language_for
from facloc.present.table import Table

LanguageOption = Annotated[
    Literal["en", "pt"] | None, typer.Option("--language", help="By default, the system's.")
]
PriorityOption = Annotated[
    str | None,
    typer.Option(
        metavar="[low:]COLUMN",
        help="Weigh people by poverty, private_plan (its lack) or another column of the places.",
    ),
]
NeedOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="usual|COLUMN*RATE",
        help="Need, such as births*0.004. Repeat for more terms.",
    ),
]
NeedShareOption = Annotated[
    str | None,
    typer.Option(metavar="SHARE|[not:]COLUMN", help="The part that counts: 0.8, not:private_plan."),
]
NeedPerUnitOption = Annotated[
    float | None, typer.Option(help="The need that one bed, machine or site meets.")
]
StrengthOption = Annotated[
    float | None, typer.Option(help="A person in the neediest place counts 1 + this; by default 2.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]

_WIDTH_OF_A_PIPE = 200
_PLAIN_SIGNS = {"→": "->", "\N{MINUS SIGN}": "-", "≤": "<=", "≥": ">=", "≈": "~"}


class Terminal:
    # One command runs per process, and its errors are worded after it has ended.
    _asked_for: ClassVar[str | None] = None

    def __init__(self, tr: Language) -> None:
        self.tr = tr
        width = None if sys.stdout.isatty() else _WIDTH_OF_A_PIPE
        self.console = Console(markup=False, emoji=False, highlight=False, width=width)

    @classmethod
    def for_user(cls, language: str | None = None) -> "Terminal":
        cls._asked_for = language or cls._asked_for
        variables = (os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
        system = next(filter(None, variables), None) or locale.getlocale()[0] or ""
        # Windows names its locales in full.
        return cls(language_for(cls._asked_for or system.replace("Portuguese", "pt")))

    def say(self, *sentences: str, bold: bool = False) -> None:
        for sentence in sentences:
            self.console.print(_inert(sentence), style="bold" if bold else None, soft_wrap=True)

    def table(self, table: Table) -> None:
        drawn = rich.table.Table(box=rich.box.SIMPLE_HEAD, pad_edge=False)
        for column in table.columns:
            justify: Literal["left", "right"] = "left" if column.is_text else "right"
            drawn.add_column(_inert(column.label), justify=justify, overflow="fold")
        for row in table.rows(self.tr):
            drawn.add_row(*map(_inert, row))
        self.console.print(drawn)

    def json(self, content: object) -> None:
        print(json.dumps(content, indent=2, allow_nan=False))

    @contextmanager
    def progress(self) -> Iterator[OnStep]:
        """On standard error, and only where someone is watching."""
        if not sys.stderr.isatty():
            yield quietly
            return
        with Console(stderr=True).status("") as status:
            yield lambda step, done: status.update(
                rich.text.Text(_inert(f"{self.tr.say(step)} {self.tr.percent(done, 0)}"))
            )

    def complain(self, faults: Iterable[Text]) -> None:
        self.remark(map(self.tr.say, faults))

    def remark(self, lines: Iterable[str]) -> None:
        """Beside the answer, which may be JSON."""
        for line in lines:
            print(_inert(line), file=sys.stderr)


def plain_signs(error: UnicodeError) -> tuple[str, int]:
    """A codec's error handler: what stands in for the characters that an encoding lacks."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_PLAIN_SIGNS.get(one, "?") for one in lacking), error.end


def _inert(words: str) -> str:
    """Control characters in a name would be commands to the terminal."""
    return "".join(" " if ord(c) < 32 or 127 <= ord(c) < 160 else c for c in words)
