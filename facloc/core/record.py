"""The record of what was read from a planner's files. It stays with the region."""

from pydantic import Field, NonNegativeInt

from facloc.core.value import Value


class LeftOut(Value):
    """Rows of a file that do not count. `why` is a short phrase by language, such as "totals"."""

    why: dict[str, str]
    rows: NonNegativeInt


class FileRecord(Value):
    """What was read from one table, for one role.

    `part` is the sheet or layer, and `other_parts` are the file's others. `columns` gives headers
    by meaning, `unused` the other headers, `filters` the values kept by header, and `totals` the
    sums read by header. `unit` is that of the file's own numbers. `rows` were used; a map of roads
    has none.
    """

    role: str
    file: str
    part: str = ""
    other_parts: tuple[str, ...] = ()
    columns: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    spare: tuple[str, ...] = ()  # headers that are kept as values, in case a rule names them
    unused: tuple[str, ...] = ()
    has_shapes: bool = False
    unit: str = ""
    rows: NonNegativeInt | None = None
    left_out: tuple[LeftOut, ...] = ()
    filters: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    totals: dict[str, float] = Field(default_factory=dict)
    is_edited: bool = False
