"""The files that make a region, with the planner's corrections to what was guessed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

from facloc.core.findings import table_name
from facloc.core.region import Region
from facloc.intake.fitting import fitting_part
from facloc.intake.geography.bounds import Box
from facloc.intake.geography.cell_positions import with_cell_positions
from facloc.intake.guess import Headers
from facloc.intake.join import Gazetteer
from facloc.intake.meanings import FileRole
from facloc.intake.reading import read_sheet
from facloc.intake.sheet import Sheet
from facloc.intake.source import Source
from facloc.regions.connect import TravelOptions

MOST_ROWS = 1_000_000  # places have a lower limit; a file of demand may be about many more


@dataclass(frozen=True, kw_only=True)
class Input:
    """One of a planner's tables, with her choices about it.

    `columns` gives headers by meaning. `only` keeps the rows with those values in those columns.

    Several columns of demand are added up, unless `adds_columns` is off.

    `edited` stands in for what the file holds.
    """

    source: Source
    part: str | None = None
    columns: Mapping[str, Headers] = field(default_factory=dict)
    only: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    adds_columns: bool = True
    decimal: str | None = None
    crs: str | None = None
    encoding: str | None = None
    edited: Sheet | None = None

    @property
    def name(self) -> str:
        return table_name(self.source.name, self.part or "")

    @property
    def is_typed(self) -> bool:
        """Whether it is the region's own table, edited, and no file."""
        return not self.source.content and self.edited is not None

    @property
    def as_edited(self) -> Source:
        """The source for readers that open it themselves, as those of travel do."""
        return self._decoded if self.edited is None else replace(self.source, sheet=self.edited)

    @property
    def sheet(self) -> Sheet:
        return _sheet(self._decoded, self.part) if self.edited is None else self.edited

    @property
    def _decoded(self) -> Source:
        return replace(self.source, encoding=self.encoding) if self.encoding else self.source

    def sheet_for(self, role: FileRole, gazetteer: Gazetteer | None, near: Box | None) -> Sheet:
        """The part that suits the role, unless one is named, with any positions in its cells."""
        sheet = self.sheet
        if self.part is None and self.edited is None and len(sheet.parts) > 1:
            sheet = fitting_part(sheet, partial(_sheet, self._decoded), role, gazetteer)
        return with_cell_positions(sheet, near)


@lru_cache(maxsize=16)
def _sheet(source: Source, part: str | None) -> Sheet:
    return read_sheet(source, part=part, most_rows=MOST_ROWS)


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """A file of places takes the place of the `base`; every other file replaces a part of it.

    `counted_in` is a plural noun for the demand, such as "births". `unused` names the
    tables that came with the others and have no role.
    """

    base: Region | None = None
    inputs: Mapping[FileRole, Input] = field(default_factory=dict)
    travel: TravelOptions = field(default_factory=TravelOptions)
    title: str = ""
    counted_in: str = ""
    unused: tuple[str, ...] = ()
