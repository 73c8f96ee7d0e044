"""The caveats and sources that a planner's files bring. They go when their file is replaced."""

from collections.abc import Collection, Iterable, Sequence

from facloc.core.region import About, Words
from facloc.core.text import Text, in_every_language, text

_OF_ALL = "files"  # in place of a role: the sources that list the files


def without_notes_of(about: About, roles: Collection[str]) -> About:
    gone = [note for role in roles for note in about.notes_by_role.get(role, ())]
    return about.replace(
        caveats=[one for one in about.caveats if one not in gone],
        sources=[one for one in about.sources if one not in gone],
        notes_by_role={role: one for role, one in about.notes_by_role.items() if role not in roles},
    )


def _tagged(about: About, role: str, notes: Iterable[Words]) -> About:
    """Remember which of its caveats and sources came with the file of that role."""
    earlier = about.notes_by_role.get(role, ())
    if not (new := [note for note in notes if note not in earlier]):
        return about
    return about.replace(notes_by_role=about.notes_by_role | {str(role): (*earlier, *new)})


def with_new_notes(about: About, role: str, *, since: About) -> About:
    earlier = (*since.caveats, *since.sources)
    return _tagged(
        about, role, (one for one in (*about.caveats, *about.sources) if one not in earlier)
    )


def with_caveats_of(about: About, role: str, caveats: Iterable[Text]) -> About:
    worded = [one for one in map(in_every_language, caveats) if one not in about.caveats]
    return _tagged(about.replace(caveats=(*worded, *about.caveats)), role, worded)


def with_files_listed(about: About, typed: Sequence[str]) -> About:
    """The files of its record, and the tables that were `typed`, in place of an earlier list."""
    files = [*dict.fromkeys([*(one.file for one in about.read), *typed])]
    edited = [*dict.fromkeys([*(one.file for one in about.read if one.is_edited), *typed])]
    sources = [text("The planner's files: {files}.", files=files)] if files else []
    sources += [text("Edited in facloc: {files}.", files=edited)] if edited else []
    worded = [in_every_language(one) for one in sources]
    about = without_notes_of(about, [_OF_ALL])
    about = about.replace(sources=(*worded, *about.sources))
    # A typed table is in no record, so only this list tells of it.
    return about if typed else _tagged(about, _OF_ALL, worded)
