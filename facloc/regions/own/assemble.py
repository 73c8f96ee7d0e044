"""Put a recipe's files together, and check the result before anything is solved."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any

from facloc.core.assumptions import Assumptions
from facloc.core.errors import InputError
from facloc.core.findings import Finding, OnStep, findings_of, questions_in, quietly, table_name
from facloc.core.questions import Question
from facloc.core.record import FileRecord
from facloc.core.region import About, Region
from facloc.core.text import Text, counted, in_every_language, text
from facloc.intake.limits import check_size
from facloc.intake.meanings import FileRole
from facloc.regions.build import prepare
from facloc.regions.connect import TravelOptions, travel_kind
from facloc.regions.connecting.tables import labels_in, pairs_in
from facloc.regions.own import facilities, notes, places
from facloc.regions.own.builder import RegionBuilder
from facloc.regions.own.existing import add_existing
from facloc.regions.own.figures import incomplete_columns
from facloc.regions.own.naming import with_spoken_names
from facloc.regions.own.reading import TableReader, kept_rows
from facloc.regions.own.recipe import Recipe
from facloc.regions.own.record import record_of, without_demand
from facloc.regions.own.spare_columns import keep_for_places
from facloc.regions.own.travel import OwnTravel, on_the_roads_of, with_own_travel
from facloc.regions.site_columns import borrowing_note
from facloc.regions.zoning import with_zones


@dataclass
class Assembly:
    """The outcome of putting a planner's files together.

    There is a `region` only if no finding blocks. `readings` tell what was guessed.
    """

    region: Region | None = None
    findings: list[Finding] = field(default_factory=list)
    readings: dict[FileRole, TableReader] = field(default_factory=dict)
    travel: TravelOptions | None = None

    @property
    def questions(self) -> list[Question]:
        return questions_in(self.findings)


def assemble(recipe: Recipe, on_step: OnStep = quietly) -> Assembly:
    """Goes on past each fault, so that all are found in one go."""
    return _Assembler(recipe, on_step).run()


class _Assembler:
    def __init__(self, recipe: Recipe, on_step: OnStep) -> None:
        self.recipe, self.on_step, self.done = recipe, on_step, Assembly()
        self.travel_record: FileRecord | None = None
        self.caveats: list[tuple[FileRole, list[Text]]] = []
        self.base = None if FileRole.PLACES in recipe.inputs else recipe.base
        given = recipe.inputs.get(FileRole.TRAVEL)
        self.travel_file = given.as_edited if given else None
        self.options = options = recipe.travel
        if given and given.part:
            self.options = options = options.replace(part=given.part)
        self.travel = options.kind or (
            (travel_kind(given.as_edited, options.part) or "matrix") if given else None
        )
        self.keeps_roads = self.base is not None and not given and recipe.travel.kind is None

    def run(self) -> Assembly:
        region = None
        try:
            if (travel := self.recipe.inputs.get(FileRole.TRAVEL)) and travel.only:
                self.travel_file = replace(travel.source, sheet=kept_rows(travel.sheet, travel))
            if (builder := self._read_files()) is not None:
                region = self._connected(builder)
        except InputError as error:
            self._refuse(error, FileRole.TRAVEL)  # no other file is read outside `_open`
        read = {table_name(one.sheet.file, one.sheet.part) for one in self.done.readings.values()}
        if unused := [name for name in self.recipe.unused if name not in read]:
            message = counted(
                "{tables} is not used. If it should count, say what it is for.",
                "{tables} are not used. If one should count, say what it is for.",
                len(unused),
                tables=unused,
            )
            self.done.findings.append(Finding(message, blocks=False))
        from_files = [
            one.for_role(role) for role, file in self.done.readings.items() for one in file.findings
        ]
        self.done.findings = list(
            {_key(one): one for one in from_files + self.done.findings}.values()
        )
        self.done.region = None if self._blocked() else region
        return self.done

    @property
    def _amends_today(self) -> bool:
        """Whether today's units are the region's own list, edited in the dashboard."""
        given = self.recipe.inputs.get(FileRole.EXISTING)
        return given is not None and given.is_typed

    @property
    def _replaced(self) -> set[str]:
        """The roles in which a file takes the place of the base's. Groups alone replace nothing."""
        return {
            role
            for role, file in self.done.readings.items()
            if not file.given.is_typed
            and (role is not FileRole.DEMAND or file.guess.columns.get("demand"))
        } | (set() if self.keeps_roads else {FileRole.TRAVEL})

    def _replaces_today(self, base: Region, builder: RegionBuilder) -> bool:
        return builder.units != RegionBuilder.of(base).units and not self._amends_today

    @cached_property
    def _labels(self) -> frozenset[str]:
        """The points that a table of travel names. Its faults are told when it is connected."""
        if self.travel_file is not None and self.travel in ("matrix", "links"):
            with suppress(InputError):
                return labels_in(self.travel_file, self.options)
        return frozenset()

    def _refuse(self, error: InputError, role: FileRole) -> None:
        self.done.findings += [one.for_role(role) for one in findings_of(error)]

    def _blocked(self) -> bool:
        lists = [self.done.findings, *(file.findings for file in self.done.readings.values())]
        return any(finding.blocks for findings in lists for finding in findings)

    def _open(self, role: FileRole, builder: RegionBuilder | None) -> TableReader | None:
        if (given := self.recipe.inputs.get(role)) is None:
            return None
        if builder is not None:
            self._gather_caveats(builder, role)
        self.on_step(text("Reading {file}", file=given.source.name), 0.0)
        known = (
            ()
            if builder is None
            else (builder.gazetteer(_sites_named_in(role, builder)), builder.box)
        )
        try:
            file = self.done.readings[role] = TableReader(role, given, *known)
        except InputError as error:
            self._refuse(error, role)
            return None
        return file

    def _gather_caveats(self, builder: RegionBuilder, role: FileRole) -> None:
        """From here on, the builder's caveats are those of the file with this role."""
        builder.caveats = [] if self.caveats else builder.caveats
        self.caveats.append((role, builder.caveats))

    def _read_files(self) -> RegionBuilder | None:
        inputs, counted_in = self.recipe.inputs, self.recipe.counted_in
        how = {"by_table": self.travel in ("matrix", "links"), "on_base": self.keeps_roads}
        if self.base is not None:
            builder = RegionBuilder.of(self.base)
        elif own := self._open(FileRole.PLACES, None):
            builder = places.draft_of_places(own)
            self._gather_caveats(builder, FileRole.PLACES)
            if FileRole.DEMAND not in inputs:
                self._gather_caveats(builder, FileRole.DEMAND)
                places.add_own_demand(builder, own, counted_in)
            else:
                places.add_groups_and_values(builder, own, [[row] for row in range(len(own.sheet))])
            if FileRole.SITES not in inputs:
                self._gather_caveats(builder, FileRole.SITES)
                facilities.every_place_is_a_site(builder, own)
            if (
                not builder.located
                and not how["by_table"]
                and not own.guess.undecided.keys() & {"lat", "lon"}
            ):
                own.refuse(_NO_COORDINATES)
        elif FileRole.PLACES not in inputs:
            raise InputError(text("There are no places. Give a file of places, or choose a state."))
        else:
            for role in inputs.keys() - {FileRole.PLACES, FileRole.TRAVEL}:
                self._open(role, None)
            return None
        if own := self.done.readings.get(FileRole.PLACES):
            keep_for_places(builder, own, own.ids)
        if file := self._open(FileRole.DEMAND, builder):
            places.add_joined_demand(builder, file, counted_in)
            if file.names_places:
                keep_for_places(builder, file, file.joined.places)
        if file := self._open(FileRole.OUTLINES, builder):
            places.add_outlines(builder, file)
        if file := self._open(FileRole.SITES, builder):
            facilities.add_sites(builder, file, labels=lambda: self._labels, **how)
            if FileRole.PLACES in self.done.readings and not builder.units:
                facilities.open_today_at_places(builder, self.done.readings[FileRole.PLACES])
        elif self.travel == "matrix" and self.travel_file and not self._blocked():
            facilities.take_sites_from_matrix(builder, self.travel_file, self.options)
        if file := self._open(FileRole.EXISTING, builder):
            add_existing(builder, file, labels=lambda: self._labels, **how)
            if self.base is not None and self._amends_today:
                _keep_supply(builder, self.base)
        check_size(len(builder.places.id), len(builder.sites))
        self.done.findings += incomplete_columns(builder)
        return builder

    def _connected(self, builder: RegionBuilder) -> Region | None:
        if self._blocked():
            if self.travel_file and self.travel in ("matrix", "links"):
                # Its cells can be checked without the places, so all typos are told at once.
                faults = pairs_in(self.travel_file, self.options).findings
                self.done.findings += [x.for_role(FileRole.TRAVEL) for x in faults if x.blocks]
            return None
        fields = {"about": self._about(builder), **self._inherited(builder)}
        region: Region | None
        if self.keeps_roads and self.base is not None:
            region, findings = on_the_roads_of(self.base, builder, fields)
        else:
            travel = OwnTravel(self.travel, self.travel_file, self.options, lambda: self._labels)
            found = with_own_travel(builder, fields, travel, self.on_step)
            region, findings = found.region, found.findings
            self.done.travel, self.travel_record = found.options, found.record
        self.done.findings += findings
        if region is not None:
            typed = [one.source.name for one in self.recipe.inputs.values() if one.is_typed]
            about = notes.with_files_listed(region.about.replace(read=self._record()), typed)
            region = region.replace(about=about)
            region = _with_borrowing_told(with_spoken_names(self._zoned(region)))
            if note := borrowing_note(region):
                self.done.findings.append(Finding(note, blocks=False))
            prepare(region, Assumptions(), self.on_step)
        return region

    def _record(self) -> tuple[FileRecord, ...]:
        """The base's record stands for the files that were not replaced."""
        records = {one.role: one for one in self.base.about.read} if self.base else {}
        for role, file in self.done.readings.items():
            if not file.given.is_typed:
                records[role] = record_of(file)
            elif role in records:
                records[role] = records[role].replace(is_edited=True)
        if FileRole.DEMAND in self._replaced and (own := records.get(FileRole.PLACES)):
            records[FileRole.PLACES] = without_demand(own)
        if not self.keeps_roads:
            records.pop(FileRole.TRAVEL, None)
        if self.travel_file and self.travel != "straight":
            plain = FileRecord(role=FileRole.TRAVEL.value, file=self.travel_file.name)
            given = self.recipe.inputs[FileRole.TRAVEL]
            records[FileRole.TRAVEL] = (self.travel_record or plain).replace(
                filters=dict(given.only), is_edited=given.edited is not None
            )
        return tuple(records.values())

    def _zoned(self, region: Region) -> Region:
        """A table of travel is the planner's own word on every trip, and stays as it is."""
        if self.travel in ("matrix", "links"):
            return region
        measured = self.base.positions if self.base and self.keeps_roads else ()
        return with_zones(region, [site for site in region.sites.id if site not in measured])

    def _inherited(self, builder: RegionBuilder) -> dict[str, Any]:
        base = self.base
        # With no sites today, a first plan needs some number to start from.
        some = None if builder.units else math.ceil(math.sqrt(len(builder.sites)) / 3)
        if base is None:
            return {"suggested_sites": some}
        keeps_today = self.recipe.inputs.keys().isdisjoint({FileRole.SITES, FileRole.EXISTING})
        return {
            "boundary": base.boundary,
            "levels": base.levels if any(unit.level for unit in builder.units) else (),
            "service": None if self._replaces_today(base, builder) else base.service,
            "suggested_sites": base.suggested_sites if keeps_today else some,
        }

    def _about(self, builder: RegionBuilder) -> About:
        recipe, base = self.recipe, self.base
        if base is None:
            stem = PurePath(recipe.inputs[FileRole.PLACES].source.name).stem
            about = About(title={"en": stem})
        else:
            about = notes.without_notes_of(base.about, self._replaced)
            is_own = any(one.role == FileRole.PLACES for one in about.read)
            own = in_every_language(text("with your data"))
            if not is_own and not about.title.get("en", "").endswith(own["en"]):
                about = about.replace(
                    title={tag: f"{name}, {own[tag]}" for tag, name in about.title.items()},
                    caveats=(in_every_language(_BUILT_IN_NOTES), *about.caveats),
                )
            if not self.keeps_roads:
                about = about.replace(caution={})
            if self._replaces_today(base, builder):
                about = about.replace(today={}, today_caution={})
        for role, caveats in reversed(self.caveats):
            about = notes.with_caveats_of(about, role, caveats)
        title = {"en": recipe.title} if recipe.title else about.title
        return about.replace(title=title, summary={})


def _sites_named_in(role: FileRole, builder: RegionBuilder) -> list[str]:
    """Besides the places. A list of candidates may name those that stand at a place."""
    if role is FileRole.SITES:
        return [key for key, site in builder.sites.items() if site.at]
    return list(builder.sites) if role is FileRole.EXISTING else []


def _with_borrowing_told(region: Region) -> Region:
    about, note = region.about, borrowing_note(region)
    if note is None or (words := in_every_language(note)) in about.caveats:
        return region
    return region.replace(about=about.replace(caveats=(words, *about.caveats)))


def _keep_supply(builder: RegionBuilder, base: Region) -> None:
    """The edited list has no columns for these, so a unit that is still there keeps its own."""
    listed = {(unit.site, unit.name): unit for unit in RegionBuilder.of(base).units}
    for row, unit in enumerate(builder.units):
        if was := listed.pop((unit.site, unit.name), None):
            supply = was.supply if unit.supply is None else unit.supply
            builder.units[row] = unit._replace(count=was.count, supply=supply)


def _key(finding: Finding) -> tuple[str, int | None, str]:
    return finding.file, finding.line, finding.message.model_dump_json()


_NO_COORDINATES = text(
    "The places have no coordinates. Choose the columns of latitude and longitude, or add a travel "
    "matrix. For Brazilian municipalities, choose a state and use this file as its demand."
)
_BUILT_IN_NOTES = text("The notes below hold for the data that your files did not replace.")
