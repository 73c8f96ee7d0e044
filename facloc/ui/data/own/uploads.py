"""A planner's uploaded files. Nothing here touches the study until it is put to use."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from facloc.core.errors import InputError
from facloc.core.findings import OnStep
from facloc.core.region import Region
from facloc.core.text import Text
from facloc.intake.meanings import FileRole
from facloc.intake.sheet import Sheet
from facloc.intake.source import Source
from facloc.regions.connect import TravelOptions, travel_kind
from facloc.regions.own.assemble import Assembly, assemble
from facloc.regions.own.recipe import Input, Recipe
from facloc.regions.own.roles import brings_places, guess_role
from facloc.ui.session import Session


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
        """The files stay while their region is in use, so that a guess can still be corrected."""
        region = session.dataset.region.without_plots
        uploads: Uploads | None = st.session_state.get("uploads")
        if uploads is None or (
            uploads.in_use and region.digest not in (uploads.in_use, uploads.base.digest)
        ):
            uploads = st.session_state.uploads = cls(
                region, dropped=uploads.dropped if uploads else 0
            )
        elif region.digest != uploads.in_use:
            uploads.base = region
        uploads.drop_unshared(session)
        return uploads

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
        """A file of places goes first, since what the others are for depends on it.

        One that cannot be read gets no role, or it would change the guesses about the others.
        """
        for source in sorted(sources, key=lambda one: not brings_places(one, self.base)):
            faults = _why_unreadable(source)
            role = None if faults else guess_role(source, self.base, self.roles)
            self.add(source, role).faults = faults

    def add(self, source: Source, role: FileRole | None) -> File:
        self.dropped += 1
        file = File(self.dropped, None, Input(source=source))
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
        )
        if self._checked is None or self._checked[0] != recipe:
            self._checked = recipe, assemble(recipe, on_step)
        return self._checked[1]


def _why_unreadable(source: Source) -> list[Text]:
    try:
        if not travel_kind(source):
            _ = Input(source=source).sheet
    except InputError as error:
        return list(error.faults)
    return []
