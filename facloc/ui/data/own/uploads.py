"""A planner's uploaded files. Nothing here touches the study until it is put to use."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from facloc.core.errors import InputError
from facloc.core.findings import OnStep, quietly
from facloc.core.region import Region, Words
from facloc.core.text import Text
from facloc.intake.meanings import FileRole
from facloc.intake.sheet import Sheet
from facloc.intake.source import Source
from facloc.intake.travel.kinds import kind_by_content
from facloc.regions.cases import built_in_name
from facloc.regions.connect import TravelOptions
from facloc.regions.own.assemble import Assembly, assemble
from facloc.regions.own.newer import newer_tables
from facloc.regions.own.recipe import Input, Recipe
from facloc.regions.own.tables import Table, tables_in
from facloc.ui.session import Session

BYTES_A_CELL = 60


@dataclass(eq=False)
class File:
    """An uploaded file, unused if it has no `role`. The table's edits apply to `in_editor`."""

    number: int
    role: FileRole | None
    given: Input
    in_editor: Sheet | None = None
    resets: int = 0
    copied_from: str | None = None  # the key of the region whose rows it began with
    faults: list[Text] = field(default_factory=list)  # why it cannot be read at all
    updates: Words | None = None  # the title of the region whose demand it was found to replace
    is_replaced: bool = False  # by a newer file, so that it is no surprise that it is unused

    @property
    def sheet(self) -> Sheet | None:
        """None for what is no table, such as OpenStreetMap, or cannot be read."""
        try:
            return None if kind_by_content(self.given.source) else self.given.sheet
        except InputError:
            return None

    def reset(self) -> None:
        self.change(edited=None)
        self.resets += 1

    def change(self, **changes: Any) -> None:
        self.given = replace(self.given, **changes)


@dataclass
class Uploads:
    """A session's uploaded files. `in_use` is the key of the region last made from them."""

    base: Region
    files: list[File] = field(default_factory=list)
    travel: TravelOptions = field(default_factory=TravelOptions)
    title: str = ""
    counted_in: str = ""
    dropped: int = 0
    in_use: str = ""
    _checked: tuple[Recipe, Assembly] | None = None

    @classmethod
    def of(cls, session: Session) -> "Uploads":
        """Each region keeps its files, so that a guess can still be corrected.

        Files that are not in use yet go along to any region that has none.
        """
        region = session.dataset.region.without_plots
        held: list[Uploads] = session.unsaved.uploads[::-1]
        fitting = (
            *(one for one in held if one.in_use == region.digest),
            *(one for one in held if one.base.digest == region.digest and one.files),
            *(one for one in held if not one.in_use),
        )
        uploads = fitting[0] if fitting else cls(region)
        if region.digest != uploads.in_use:
            uploads.base = region
        uploads.dropped = max(one.dropped for one in (uploads, *held))
        session.unsaved.take_up(uploads)
        uploads.drop_unshared(session)
        return uploads

    @property
    def size(self) -> int:
        """In bytes, roughly: the files, and the cells that were edited or typed."""
        sources = {file.given.source for file in self.files}
        edited = [file.given.edited for file in self.files if file.given.edited is not None]
        cells = sum((len(sheet) + 1) * len(sheet.columns) for sheet in edited)
        return sum(len(source.content) + 1 for source in sources) + BYTES_A_CELL * cells

    def copy(self) -> Self:
        """Without what was worked out from the files, which can be many times their size."""
        files = [replace(file, in_editor=None) for file in self.files]
        return replace(self, files=files, _checked=None)

    def drop_unshared(self, session: Session) -> None:
        """Let go of data that is no longer shared with the planner. Their own files stay."""
        may_use = session.store.blobs.may_use_region
        for file in list(self.files):
            if file.copied_from is not None and not may_use(file.copied_from):
                self.remove(file)
                self._checked = None
        if not may_use(self.base.digest):
            self.base, self.in_use, self._checked = session.dataset.region.without_plots, "", None

    @property
    def roles(self) -> dict[FileRole, File]:
        return {file.role: file for file in self.files if file.role is not None}

    def add_all(self, sources: list[Source]) -> None:
        """Each sheet of a workbook is a file of its own."""
        taken = {role: file.given for role, file in self.roles.items()}
        region = self._own_region()
        newer = [] if region is None else newer_tables(sources, region)
        if newer:
            self._make_way_for(newer)
        for table in newer or tables_in(sources, self.base, taken):
            file = self.add(table.given.source, table.role, table.given.part)
            file.faults = list(table.faults)
            if newer and region and table.role is FileRole.DEMAND:
                file.updates = region.about.title

    def _own_region(self) -> Region | None:
        """What the files make, or else the base; None while its demand is not the planner's."""
        if built_in_name(self.base) and not self.roles.keys() & {FileRole.PLACES, FileRole.DEMAND}:
            return None
        return self.checked(quietly).region if self.roles else self.base

    def _make_way_for(self, newer: list[Table]) -> None:
        """Their cards stay, for going back. New places do not get the earlier demand."""
        roles = {table.role for table in newer}
        for role, file in self.roles.items():
            if role in roles or (role is FileRole.DEMAND and FileRole.PLACES in roles):
                self._retire(file)

    def _retire(self, file: File) -> None:
        self.assign(file, None)
        file.is_replaced = True

    def start_anew_from(self, places: File) -> None:
        """The files that came before it are of the other region."""
        for file in self.files:
            if file.number < places.number:
                self._retire(file)
        self.assign(places, FileRole.PLACES)
        self.title = ""

    def add(self, source: Source, role: FileRole | None, part: str | None = None) -> File:
        self.dropped += 1
        file = File(self.dropped, None, Input(source=source, part=part))
        self.assign(file, role)
        self.files.append(file)
        return file

    def assign(self, file: File, role: FileRole | None) -> None:
        if role is not None and (other := self.roles.get(role)):
            other.role = None
        if FileRole.TRAVEL in (role, file.role):
            self.travel = TravelOptions()
        file.role = role
        file.change(columns={})

    def remove(self, file: File) -> None:
        self.assign(file, None)
        self.files.remove(file)

    def checked(self, on_step: OnStep) -> Assembly:
        recipe = Recipe(
            base=self.base,
            inputs={role: file.given for role, file in self.roles.items()},
            travel=self.travel,
            title=self.title,
            counted_in=self.counted_in,
            unused=tuple(
                file.given.name
                for file in self.files
                if not (file.role or file.faults or file.is_replaced)
            ),
        )
        if self._checked is None or self._checked[0] != recipe:
            self._checked = recipe, assemble(recipe, on_step)
        return self._checked[1]
