"""A planner's file as bytes, whether it was uploaded or named on the command line."""

import hashlib
import io
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.intake.limits import check_file_size
from facloc.intake.sheet import Sheet

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
# Indexes and notes that GIS programs leave beside a shapefile.
_SIDECARS = (".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".fix", ".cst", ".shp.xml")


@dataclass(frozen=True)
class Source:
    """A named file's bytes, or the `sheet` of a table that came from memory.

    The loose parts of a shapefile are one source, which holds them as a zip. `encoding` is the
    planner's choice, for text that does not name its own.
    """

    name: str
    content: bytes = field(repr=False)
    sheet: Sheet | None = field(default=None, repr=False)
    encoding: str | None = None

    def __post_init__(self) -> None:
        check_file_size(self.name, len(self.content))

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    def __hash__(self) -> int:
        return hash(self.digest)

    @staticmethod
    def at(path: str | Path) -> "Source":
        path = Path(path)
        if path.is_dir():
            raise InputError(text("{file} is a folder. Name a file in it.", file=str(path)))
        try:
            paths = [path]
            if path.suffix.lower() in SHAPEFILE_PARTS:
                paths += [
                    other
                    for other in path.parent.iterdir()
                    if other.name != path.name and _layer(other.name) == _layer(path.name)
                ]
            check_file_size(path.name, sum(one.stat().st_size for one in paths))
            return gather((one.name, one.read_bytes()) for one in paths)[0]
        except OSError as error:
            raise InputError(
                text(
                    "{file} cannot be read ({reason}). Check its name and folder.",
                    file=path.name,
                    reason=error.strerror or "",
                )
            ) from None


def gather(files: Iterable[tuple[str, bytes]]) -> list[Source]:
    """One source for each file, and one for all the parts of each shapefile."""
    groups: dict[str | int, dict[str, bytes]] = {}
    for position, (name, content) in enumerate(files):
        groups.setdefault(_layer(name) or position, {})[name] = content
    if any(isinstance(key, str) for key in groups):
        groups = {
            key: group
            for key, group in groups.items()
            if not min(group).lower().endswith(_SIDECARS)
        }
    return [_bundle(group) for group in groups.values()]


def _layer(name: str) -> str | None:
    path = PurePath(name.lower())
    return path.stem if path.suffix in SHAPEFILE_PARTS else None


def _bundle(parts: dict[str, bytes]) -> Source:
    if len(parts) == 1:
        return Source(*next(iter(parts.items())))
    bundle = io.BytesIO()
    with zipfile.ZipFile(bundle, "w") as archive:
        for name in sorted(parts):
            archive.writestr(zipfile.ZipInfo(name), parts[name])  # undated, for a stable digest
    main = min(parts, key=lambda name: SHAPEFILE_PARTS.index(PurePath(name).suffix.lower()))
    return Source(main, bundle.getvalue())
