"""What a planner has brought and not saved, held so that a refresh does not lose it."""

import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol, Self

from facloc.core.region import Region, Words
from facloc.studies.scenario import Scenario

SECONDS_TO_KEEP = 24 * 3600
MOST_BYTES = 500 * 2**20  # of all planners' files together
MOST_TABS = 100
MOST_REGIONS = 5  # of one tab


class Files(Protocol):
    """The files of one region."""

    @property
    def size(self) -> int: ...

    def copy(self) -> Self: ...


class LeftRegion(NamedTuple):
    """A region of the planner's own, with the draft that she left on it."""

    title: Words
    places: tuple[str, ...]
    draft: Scenario

    def is_version_of(self, region: Region) -> bool:
        return (self.title, self.places) == (region.about.title, region.places.id)


@dataclass
class Unsaved:
    """One tab's uploads, and the regions that it left, by their keys. The latest come last."""

    key: str = field(default_factory=lambda: secrets.token_hex(8))
    uploads: list[Any] = field(default_factory=list)
    regions: dict[str, LeftRegion] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return sum(files.size for files in self.uploads)

    @property
    def is_empty(self) -> bool:
        return not (self.regions or self.size)

    def take_up(self, files: Files) -> None:
        self.uploads = [*(one for one in self.uploads if one is not files), files][-MOST_REGIONS:]

    def leave(self, region: Region, draft: Scenario) -> None:
        """It takes the place of its earlier versions."""
        others = [item for item in self.regions.items() if not item[1].is_version_of(region)]
        left = draft.setup.region, LeftRegion(region.about.title, region.places.id, draft)
        self.regions = dict([*others, left][-MOST_REGIONS:])

    def forget_drafts(self, *, unless: Callable[[Scenario], object]) -> None:
        self.regions = {key: left for key, left in self.regions.items() if unless(left.draft)}

    def copy(self) -> Self:
        uploads = [files.copy() for files in self.uploads]
        return replace(self, uploads=uploads, regions=dict(self.regions))


class UnsavedStore:
    """That of all tabs, in memory. What was unused for longest gives way.

    A key is not a permission: the work opens only for the user who brought it.
    """

    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._held: dict[tuple[str | None, str], tuple[float, Unsaved]] = {}

    def keep(self, user: str | None, unsaved: Unsaved) -> None:
        with self._lock:
            self._held.pop((user, unsaved.key), None)
            if not unsaved.is_empty and unsaved.size <= MOST_BYTES:
                self._held[user, unsaved.key] = self._clock(), unsaved.copy()
            self._tidy()

    def reopen(self, user: str | None, key: str) -> Unsaved | None:
        """A copy, since the tab that brought it may still be open."""
        with self._lock:
            self._tidy()
            held = self._held.get((user, key))
        return None if held is None else held[1].copy()

    def _tidy(self) -> None:
        size, oldest = 0, self._clock() - SECONDS_TO_KEEP
        for newer, (key, (used, unsaved)) in enumerate(reversed(list(self._held.items()))):
            size += unsaved.size
            if used < oldest or size > MOST_BYTES or newer >= MOST_TABS:
                del self._held[key]


UNSAVED = UnsavedStore()
