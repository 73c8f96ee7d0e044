"""What a planner is asked where her files allow more than one reading."""

from dataclasses import dataclass
from enum import StrEnum

from facloc.core.errors import InputError
from facloc.core.text import Text


class Setting(StrEnum):
    """What answers a question. Each value names a field of `Input` or of `TravelOptions`."""

    COLUMN = "columns"
    ROWS = "only"
    PART = "part"
    DECIMAL = "decimal"
    CRS = "crs"
    UNIT = "file_unit"
    ENCODING = "encoding"


@dataclass(frozen=True)
class Question:
    """The command line's hints and the dashboard's controls are both drawn from this.

    `options` are the likely answers, best first; with none, the answer is typed. `key` is the
    meaning whose column is asked, or the header by which rows are kept.

    `role` is that of the file. It is filled in when the files are put together.
    """

    setting: Setting
    options: tuple[str, ...] = ()
    key: str = ""
    role: str = ""


class OpenQuestionError(InputError):
    """For a reader that cannot go on without the answer."""

    def __init__(self, message: Text, question: Question) -> None:
        super().__init__(message)
        self.question = question
