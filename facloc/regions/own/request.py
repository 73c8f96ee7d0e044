"""A region from named options, the same way for the command line and the library."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from facloc.core.errors import InputError
from facloc.core.findings import OnStep, quietly
from facloc.core.questions import Question, Setting
from facloc.core.region import Region
from facloc.core.text import Text, text
from facloc.intake.meanings import FileRole
from facloc.intake.source import Source
from facloc.regions.cases import load_region, state_with

if TYPE_CHECKING:
    from facloc.regions.own.assemble import Assembly

Entries = Sequence[tuple[str, str]]  # "ROLE" or "ROLE.KEY", with a value
Settings = dict[str, dict[str, tuple[str, ...]]]  # by role and by key

# An option is named after the setting that it gives, but for these.
_OPTIONS = {Setting.COLUMN: "column", Setting.PART: "sheet"}
_FOR_ALL_FILES = (Setting.DECIMAL, Setting.UNIT)


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options that say which data is meant; `facloc.load_data` describes each.

    `files` are by option, such as "places" or "matrix". A `crs` or `encoding` without a role is
    for every file.
    `spell(option, key, value)` writes an option as the caller would type it, for messages.
    """

    spell: Callable[..., str]
    case: str | Path | None
    state: str | None
    service: str | None
    files: Mapping[str, Path | Source]
    demand_columns: Sequence[str]
    column: Entries
    only: Entries
    sheet: Entries
    crs: Entries
    decimal: str | None
    unit: str | None
    mode: str
    detour: float | None
    road_speed: float | None
    encoding: Entries = ()
    file_unit: str | None = None

    @property
    def counted_demand(self) -> str | None:
        """The name of the region's demand that counts. A file's own comes first anyway."""
        if self.files.keys() & {"demand", "places"}:
            return None
        if len(self.demand_columns) > 1:
            raise InputError(
                text(
                    "Only the columns of your own file are added up. Give one {option}, or add "
                    "{file}.",
                    option=self.spell("demand_column"),
                    file=self.spell("demand"),
                )
            )
        return next(iter(self.demand_columns), None)

    def base(self, usual_case: str | None = None) -> Region | None:
        """The built-in region that the files amend. Options that clash are refused."""
        places = self.files.get("places")
        self._at_most_one(case=self.case, state=self.state, places=places)
        self._at_most_one(roads=self.files.get("roads"), matrix=self.files.get("matrix"))
        self._at_most_one(service=self.service, places=places)
        if places:
            return None
        if self.state:
            return self._in_unit(state_with(self.state, self.service))
        if case := self.case or (None if self.files else usual_case):
            return self._in_unit(load_region(case, service=self.service))
        options = {name: self.spell(name) for name in ("places", "state", "case")}
        raise InputError(
            text("These files need places. Add {places}, {state} or {case}.", **options)
            if self.files
            else text("There are no places. Add {places}, {state} or {case}.", **options)
        )

    def _in_unit(self, base: Region) -> Region:
        """Where the planner gives the travel, the unit is about that instead."""
        keeps_roads = self.files.keys().isdisjoint({"roads", "matrix"}) and self.detour is None
        return base.in_unit(self.unit) if self.unit and keeps_roads else base

    def assembled(self, base: Region | None, on_step: OnStep = quietly) -> "Assembly | None":
        """None where `base` serves as it is."""
        if not self.files and self.detour is None:
            corrections = self.column, self.only, self.sheet, self.crs, self.encoding
            if any([*corrections, self.decimal, self.road_speed, self.file_unit]):
                raise InputError(text("Those options describe files, but none is given. Add one."))
            return None
        # Late: a built-in region needs none of it.
        from facloc.regions.own.tables import sheets_for

        sources = {
            option: file if isinstance(file, Source) else Source.at(file)
            for option, file in self.files.items()
        }
        named = {role_of(option): part for option, part in self.sheet}
        given = {FileRole(role_of(option)): source for option, source in sources.items()}
        barred = [FileRole.TRAVEL] if self.detour is not None else []
        found, unused = sheets_for(given, named, base, barred)
        sheets = list(self.sheet)
        for role, table in found.items():
            if role not in given:
                sources["roads" if role is FileRole.TRAVEL else role.value] = table.source
            if table.part and role not in named:
                sheets.append((role.value, table.part))
        return replace(self, files=sources, sheet=sheets)._assembled(base, unused, on_step)

    def _assembled(
        self, base: Region | None, unused: tuple[str, ...], on_step: OnStep
    ) -> "Assembly":
        from facloc.regions.connect import TravelOptions
        from facloc.regions.own.assemble import assemble
        from facloc.regions.own.recipe import Input, Recipe

        columns, rows = self._settings("column", self.column), self._settings("only", self.only)
        part, crs = self._settings("sheet", self.sheet), self._settings("crs", self.crs)
        if self.demand_columns and not self.counted_demand:
            own = columns["demand" if "demand" in self.files else "places"]
            own["demand"] = (*own.get("demand", ()), *self.demand_columns)
        inputs, encodings = {}, self._settings("encoding", self.encoding)
        for option, file in self.files.items():
            role, source = role_of(option), file if isinstance(file, Source) else Source.at(file)
            has_crs = source.sheet is not None and source.sheet.crs is not None
            systems = crs[role].get("") or (None if has_crs else crs[""].get(""))
            inputs[FileRole(role)] = Input(
                source=source,
                part=part[role].get("", [None])[-1],
                columns={key: tuple(filter(None, names)) for key, names in columns[role].items()},
                only=rows[role],
                adds_columns=len(self.demand_columns) > 1,
                decimal=self.decimal,
                crs=systems[-1] if systems else None,
                encoding=(encodings[""] | encodings[role]).get("", [None])[-1],
            )
        travel = self._travel()
        if given := inputs.get(FileRole.TRAVEL):
            chosen = {key: headers[-1] for key, headers in given.columns.items() if headers}
            travel |= {"part": given.part, "crs": given.crs, "columns": chosen}
        recipe = Recipe(base=base, inputs=inputs, travel=TravelOptions(**travel), unused=unused)
        return assemble(recipe, on_step)

    def options_that_answer(self, done: "Assembly") -> Iterator[Text]:
        """How to settle what the files leave open."""
        for option, question in {self._option_for(one): one for one in done.questions}.items():
            yield text("Choose it with {option}.", option=option)
            if question.setting is Setting.COLUMN and "" in question.options:
                none = self.spell("column", f"{question.role}.{question.key}", "")
                yield text("For none, give {option}.", option=none)

    def _option_for(self, question: Question) -> str:
        """With the likeliest answer."""
        answer = next(iter(question.options), "EPSG:…" if question.setting is Setting.CRS else "…")
        if (question.setting, question.key) == (Setting.COLUMN, "demand"):
            return self.spell("demand_column", "", answer)
        if question.setting in _FOR_ALL_FILES:
            return self.spell(question.setting.value, "", answer)
        target = ".".join(filter(None, (question.role, question.key)))
        return self.spell(_OPTIONS.get(question.setting, question.setting.value), target, answer)

    def _travel(self) -> dict[str, Any]:
        travel = {
            "unit": self.unit,
            "file_unit": self.file_unit,
            "mode": self.mode,
            "speed_kph": self.road_speed,
            "decimal": self.decimal,
        }
        if self.detour is not None:
            travel |= {"detour": self.detour, "kind": None if "roads" in self.files else "straight"}
        return travel | ({"kind": "matrix"} if "matrix" in self.files else {})

    def _settings(self, option: str, entries: Entries) -> Settings:
        found: Settings = defaultdict(dict)
        roles = [role_of(name) for name in self.files]
        for target, value in entries:
            name, _, key = target.partition(".")
            if (role := role_of(name)) not in roles and (
                target or option not in ("crs", "encoding")
            ):
                raise InputError(
                    text(
                        "{entry} names none of the files given. Start it with one of {roles}.",
                        entry=self.spell(option, target, value),
                        roles=", ".join(roles),
                    )
                )
            found[role][key] = (*found[role].get(key, ()), value)
        return found

    def _at_most_one(self, **options: object) -> None:
        if len(given := [self.spell(name) for name, value in options.items() if value]) > 1:
            raise InputError(text("{options} exclude each other. Give one.", options=given))


def role_of(option: str) -> str:
    return FileRole.TRAVEL if option in ("roads", "matrix") else option
