"""Guess what each table is for. Tables that come together are weighed together."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import cached_property

from facloc.core.errors import InputError
from facloc.core.region import Region
from facloc.intake.fitting import is_aside
from facloc.intake.join import Gazetteer
from facloc.intake.meanings import JOIN, MEANINGS, FileRole
from facloc.intake.role_names import roles_in, speaks_of_places
from facloc.intake.schema import plain
from facloc.intake.sheet import Sheet
from facloc.intake.source import Source
from facloc.intake.tidying.labels import is_total
from facloc.intake.travel.wide import as_wide
from facloc.intake.values import is_numeric
from facloc.intake.weighing import HINT, PROOF, SIGN, weigh
from facloc.regions.connect import travel_kind
from facloc.regions.own.builder import RegionBuilder
from facloc.regions.own.places import draft_of_places
from facloc.regions.own.reading import TableReader
from facloc.regions.own.recipe import Input

Evidence = dict[FileRole, float]

_FACILITIES = (FileRole.EXISTING, FileRole.SITES)
FEW = 0.25  # of a table's towns may have namesakes in another region


def guess_role(source: Source, base: Region | None, taken: Collection[FileRole]) -> FileRole | None:
    """For a file on its own, after others that have `taken` those roles."""
    return guess_roles([Input(source=source)], base, dict.fromkeys(taken))[0]


def guess_roles(
    tables: Sequence[Input], base: Region | None, taken: Mapping[FileRole, Input | None]
) -> list[FileRole | None]:
    """A role for each table, or None. `taken` holds the tables that came before.

    A file was given for a purpose, so a hint will do. One sheet among several needs a clear sign,
    unless no sheet of its file has one.
    """
    read = [_Table(given) for given in tables]
    roles = _weighed(read, base, taken)
    used = {one.source for one in (*(tables[at] for at in roles), *taken.values()) if one}
    if unused := {one.given.source for one in read if one.is_sheet} - used:
        for table in read:
            if table.given.source in unused and table.is_main_sheet:
                table.least_weight = HINT / 2
        roles = _weighed(read, base, taken)
    return [roles.get(at) for at in range(len(read))]


def _weighed(
    read: Sequence["_Table"], base: Region | None, taken: Mapping[FileRole, Input | None]
) -> dict[int, FileRole]:
    roles: dict[int, FileRole] = {}
    known = None if base is None else RegionBuilder.of(base).gazetteer()
    places = None if (given := taken.get(FileRole.PLACES)) is None else _Table(given)
    if FileRole.PLACES not in taken and (best := _with_places(read, known)) is not None:
        places, roles[best] = read[best], FileRole.PLACES
    if own := places is not None or (base is None and FileRole.PLACES in taken):
        known = places.gazetteer() if places else None
    evidence, others = {}, [*read, *(_Table(one) for one in taken.values() if one)]
    for at, table in enumerate(read):
        found = {} if at in roles else table.evidence(known, own)
        if at not in roles and FileRole.TRAVEL not in found and table.is_matrix_of(known, others):
            found = {FileRole.TRAVEL: SIGN}
        for role, weight in found.items():
            # A sheet of other figures must not take the place of the places' own demand.
            is_rival = role is FileRole.DEMAND and table.is_sheet and places and places.says_demand
            if weight >= table.least_weight and not is_rival and role is not FileRole.PLACES:
                evidence[at, role] = weight
    while best_fit := weigh(evidence).best:
        at, role = best_fit
        del evidence[best_fit]
        if at not in roles and role not in (*taken, *roles.values()):
            roles[at] = role
    return roles


def _with_places(tables: Sequence["_Table"], known: Gazetteer | None) -> int | None:
    """The position of the table that starts a new region, if one does."""
    evidence = [table.evidence(known, has_places=False) for table in tables]
    for trips, found in zip(tables, evidence, strict=True):
        if FileRole.TRAVEL in found and trips.is_sheet:
            for table, its in zip(tables, evidence, strict=True):
                if FileRole.PLACES in its and table.is_named_in(trips.given.sheet):
                    its[FileRole.PLACES] += SIGN
                elif (
                    FileRole.DEMAND in its
                    and table.is_outside(known)
                    and table.is_named_in(trips.given.sheet)
                ):  # with the matrix, they need no coordinates to be a region
                    its[FileRole.PLACES] = its.pop(FileRole.DEMAND) + SIGN
    amends = any(one.get(FileRole.DEMAND, 0) >= SIGN for one in evidence)
    weights = {
        at: weight
        for at, (table, found) in enumerate(zip(tables, evidence, strict=True))
        if (weight := found.get(FileRole.PLACES, 0)) >= max(table.least_weight, *found.values(), 0)
        and (not amends or known is None or table.is_whole_region)
    }
    return weigh(weights).best


class _Table:
    def __init__(self, given: Input) -> None:
        self.given, self.is_sheet = given, given.part is not None
        self.name = given.part or given.source.name
        self.least_weight = SIGN if self.is_sheet else HINT / 2

    @cached_property
    def as_places(self) -> TableReader:
        return TableReader(FileRole.PLACES, self.given)

    @property
    def demands(self) -> tuple[str, ...]:
        guess = self.as_places.guess
        return guess.undecided.get("demand") or guess.columns.get("demand", ())

    @property
    def says_demand(self) -> bool:
        with suppress(InputError):
            return any(map(MEANINGS["demand"].fit, self.demands))
        return False

    @property
    def describes_sites(self) -> bool:
        return any(map(self.as_places.guess.header, ("existing", "cost", "capacity")))

    @property
    def is_whole_region(self) -> bool:
        return self.says_demand and self.as_places.has_coordinates

    @property
    def is_main_sheet(self) -> bool:
        return self.given.part == Input(source=self.given.source).sheet.part

    def is_named_in(self, trips: Sheet) -> bool:
        ends = {end for header in list(trips.columns)[:3] for end in trips.texts(header)}
        keys = (self.as_places.ids, self.as_places.names)
        return any(2 * len(ends.intersection(one)) > len(one) for one in keys)

    @cached_property
    def labels(self) -> set[str]:
        """The names and codes of its rows, if they may be points."""
        with suppress(InputError):
            if not travel_kind(self.given.source, self.given.part):
                file = self.as_places
                return set(map(plain, {*file.names, *(file.texts("id") or ())})) - {""}
        return set()

    def is_matrix_of(self, known: Gazetteer | None, tables: Sequence["_Table"]) -> bool:
        """Whether its rows and its columns are both named after points, as a matrix's are."""
        with suppress(InputError):
            sheet = self.given.sheet
            is_set_aside = self.given.part in sheet.hidden_parts or is_aside(self.name)
            if is_set_aside or not (wide := as_wide(sheet, {})) or len(wide.columns) < 3:
                return False
            corner, *ends = wide.columns
            if any(map(MEANINGS["demand"].fit, ends)) or all(map(str.isdigit, ends)):
                return False  # ages and months are numbered as places are
            points = set(map(plain, known.places.values())) if known else set()
            points = points.union(*(one.labels for one in tables if one is not self))
            return all(
                2 * sum(plain(label) in points for label in side) > len(side)
                for side in (ends, wide.texts(corner))
            )
        return False

    def is_outside(self, known: Gazetteer | None) -> bool:
        """Whether it names towns, and hardly any of the known ones."""
        file = known and TableReader(FileRole.DEMAND, self.given, known)
        if not known or not file or not file.names_places:
            return False
        found = set(file.joined.places) - {None}
        return len(found) < FEW * min(len(self.as_places.sheet), len(known.places))

    def gazetteer(self) -> Gazetteer | None:
        with suppress(InputError):
            return draft_of_places(self.as_places).gazetteer()
        return None

    def evidence(self, known: Gazetteer | None, has_places: bool) -> Evidence:
        """`known` are the places that its rows may name: the planner's own, if she `has_places`."""
        found = {FileRole.TRAVEL: PROOF}
        try:
            if not travel_kind(self.given.source, self.given.part):
                found = self._as_a_table(known, has_places)
            if not self.is_sheet:
                return found
            if self.given.part in self.given.sheet.hidden_parts:
                return {}
        except InputError:  # its card will say why it cannot be read
            return {}
        # "Total" goes before "Men" and "Women", and "Towns" before "Towns, old".
        standing = HINT * is_total(self.name) - SIGN * is_aside(self.name)
        return {role: weight + standing for role, weight in found.items()}

    def _as_a_table(self, known: Gazetteer | None, has_places: bool) -> Evidence:
        file, says_demand = self.as_places, self.says_demand
        joined = known and TableReader(FileRole.DEMAND, self.given, known)
        joins = bool(joined and joined.names_places)
        named, demand_named = roles_in(self.name), MEANINGS["demand"].fit(self.name)
        if self.is_sheet and has_places and known and not (joins or file.has_coordinates or named):
            return {}
        if named and not demand_named and (not says_demand or has_places):
            return self._as_facilities(named)
        if file.sheet.shapes is not None and any(file.located.outlines):
            if joins or has_places:
                return {FileRole.OUTLINES: SIGN}
            return {FileRole.PLACES: self._as_places() - HINT / 2}
        as_demand = {FileRole.DEMAND: HINT + SIGN * says_demand + HINT * (joins + demand_named)}
        if file.has_coordinates:
            if says_demand:
                return {FileRole.PLACES: self._as_places()} | ({} if named else as_demand)
            if has_places or (joined and joins and not self._lists_places(joined)):
                return self._as_facilities({})
            return self._as_facilities({}) | {FileRole.PLACES: self._as_places()}
        of_sites = self.describes_sites
        if joined and joins:
            found = [place for place in joined.joined.places if place]
            is_a_list = of_sites or (len(set(found)) < len(found) and _names_each_row(joined))
            if not self.demands or (is_a_list and not says_demand):
                return self._as_facilities({})
            return as_demand
        if not self.demands or (has_places and of_sites):
            return self._as_facilities({})
        return as_demand if has_places else {FileRole.PLACES: self._as_places()}

    def _lists_places(self, joined: TableReader) -> bool:
        """Whether its rows are the towns that they name, and not facilities in those towns."""
        if speaks_of_places(self.name):
            return True
        towns = joined.texts("place_code") or joined.texts("place_name") or []
        if len(set(towns)) < len(towns) or _names_each_row(joined):
            return False
        assert joined.gazetteer is not None
        found, known = sum(map(bool, joined.joined.places)), len(joined.gazetteer.places)
        has_all = bool(self.demands) and found > (1 - FEW) * known
        return has_all or self.is_outside(joined.gazetteer)

    def _as_places(self) -> float:
        is_named = speaks_of_places(self.name)
        return (
            HINT * (1 + is_named)
            + SIGN * self.says_demand
            + PROOF * self.as_places.has_coordinates
            - SIGN * bool(roles_in(self.name))
        )

    def _as_facilities(self, named: Evidence) -> Evidence:
        file, rows = self.as_places, range(len(self.as_places.sheet))
        if file.header("existing") and len(file.rows_open_today(rows)) < len(rows):
            return {FileRole.SITES: 2 * PROOF, FileRole.EXISTING: HINT / 2}  # whatever it is called
        if named and self.is_sheet:  # "Clinics 2023" beside "Clinics 2024" are no candidates
            likeliest = max(named, key=named.__getitem__)
            return {likeliest: named[likeliest] + HINT}
        headed = roles_in(" ".join(file.sheet.columns))
        of_sites = self.describes_sites
        found = {
            role: 2 * named.get(role, 0) + (SIGN if role in headed else HINT / 2)
            for role in _FACILITIES
        }
        found[FileRole.SITES] += (SIGN if file.guess.header("cost") else HINT / 4) * of_sites
        return found


def _names_each_row(file: TableReader) -> bool:
    """As a list of facilities does, and a table by age or sex does not."""
    sheet = file.sheet
    return bool(roles_in(" ".join(sheet.columns))) or any(
        2 * len(set(cells)) > len(sheet) + 1 and not is_numeric(sheet, header)
        for header, cells in sheet.columns.items()
        if header not in map(file.guess.header, JOIN)
    )
