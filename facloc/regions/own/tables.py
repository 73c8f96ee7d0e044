"""A workbook is several tables. So is a zip of files, or a GeoPackage of layers."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from facloc.core.errors import InputError
from facloc.core.region import Region
from facloc.core.text import Text
from facloc.intake.fitting import are_one_table
from facloc.intake.meanings import FileRole
from facloc.intake.schema import plain
from facloc.intake.source import Source
from facloc.intake.travel.kinds import kind_by_content, travel_kind
from facloc.regions.own.recipe import Input
from facloc.regions.own.roles import guess_roles

MOST_WEIGHED = 40  # sheets of one file; the planner can still give any other a role


@dataclass(frozen=True)
class Table:
    """A file, or one part of a file that has several. `faults` say why it cannot be read."""

    given: Input
    role: FileRole | None = None
    faults: Sequence[Text] = ()


def tables_in(
    sources: Iterable[Source], base: Region | None, taken: Mapping[FileRole, Input | None]
) -> list[Table]:
    """Each with its likely role, the places first. `taken` holds the tables that came before."""
    tables, weighed = list[Table](), list[int]()
    for source in sources:
        for count, part in enumerate(parts_of(source) or [None]):
            given = Input(source=source, part=part)
            faults = _why_unreadable(given) if count < MOST_WEIGHED else []
            if count < MOST_WEIGHED and not faults:
                weighed.append(len(tables))
            tables.append(Table(given, faults=faults))
    roles = guess_roles([tables[at].given for at in weighed], base, taken)
    for at, role in zip(weighed, roles, strict=True):
        tables[at] = replace(tables[at], role=role)
    return sorted(tables, key=lambda table: table.role is not FileRole.PLACES)


def sheets_for(
    files: Mapping[FileRole, Source],
    named: Mapping[str, str],
    base: Region | None,
    barred: Collection[FileRole] = (),
) -> tuple[dict[FileRole, Input], tuple[str, ...]]:
    """The sheets of a workbook that is given for several roles, and the names of those left over.

    One that is given as places also fills the roles that have no file and are not `barred`, unless
    its sheet of places is among those `named`, by role.
    """
    places, sources = files.get(FileRole.PLACES), list(files.values())
    if places is not None:
        files = {role: places for role in FileRole if role in named} | dict(files)
    found = {role: Input(source=source, part=named.get(role)) for role, source in files.items()}
    unused: list[str] = []
    alone = places, files.get(FileRole.TRAVEL)  # for other roles, the reader weighs the sheets
    for book in dict.fromkeys(one for one in sources if one in alone or sources.count(one) > 1):
        wanted = {role for role, source in files.items() if source == book and role not in named}
        if FileRole.PLACES in wanted:
            wanted |= set(FileRole) - files.keys() - set(barred)
        if not wanted or not (parts := parts_of(book)):
            continue
        taken = {role: found.get(role) for role in FileRole if role not in wanted}
        chosen = {plain(one.part) for one in found.values() if one.source == book and one.part}
        sheets = [Input(source=book, part=part) for part in parts if plain(part) not in chosen]
        weighed = sheets[:MOST_WEIGHED]
        roles = guess_roles(weighed, None if places else base, taken)
        guessed = {role: sheet for role, sheet in zip(roles, weighed, strict=True) if role}
        if chosen or guessed.keys() - {FileRole.PLACES}:  # else it is one table among others
            found |= guessed
            unused += [sheet.name for sheet in sheets if sheet not in guessed.values()]
    return found, tuple(unused)


def parts_of(source: Source) -> list[str]:
    """Empty for a file of one table, and for one that cannot be read."""
    if source.sheet is not None or kind_by_content(source):
        return []
    try:
        usual = Input(source=source).sheet
    except InputError:
        return []
    parts = list(usual.parts)
    if usual.is_all_parts:
        return [] if are_one_table(parts[1:]) else parts[1:]
    # A zip tells the sheets of a workbook in it only once that is opened.
    for member in parts[:MOST_WEIGHED]:
        if member.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods", ".gpkg")):
            with suppress(InputError):
                sheet = Input(source=source, part=member).sheet
                if inner := [
                    one for one in sheet.parts if one != member and one.startswith(member)
                ]:
                    at = parts.index(member)
                    parts[at : at + 1] = inner
    return parts if len(parts) > 1 else []


def _why_unreadable(given: Input) -> list[Text]:
    try:
        if not travel_kind(given.source, given.part):
            _ = given.sheet
    except InputError as error:
        return list(error.faults)
    return []
