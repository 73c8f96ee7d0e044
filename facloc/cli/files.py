"""Files named on the command line."""

import errno
import os
import shutil
from contextlib import suppress
from pathlib import Path

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.studies.database import home_folder, refuse_if_in_use
from facloc.studies.disk import flush_folder, publish, scratch_beside


def read_file(path: Path, *, most: int) -> bytes:
    """Stops one byte past `most`, which is enough for the caller to refuse the file."""
    try:
        with path.open("rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise InputError(
            text(
                "{path} cannot be read ({reason}). Check the name.",
                path=str(path),
                reason=error.strerror or "",
            )
        ) from None


def refuse_database(path: Path) -> None:
    """Neither this user's studies nor those of another FACLOC_HOME are a place for output."""
    for folder in (home_folder(), Path(os.path.realpath(path)).parent):
        refuse_if_in_use(path, folder)


def write_file(path: Path, content: bytes, *, replace: bool) -> None:
    """Whole or not at all: a failure leaves what was there."""
    refuse_database(path)
    try:
        if not replace and os.path.lexists(path):
            raise FileExistsError
        if path.exists() and not path.is_file():
            path.write_bytes(content)  # a pipe or a device must stay one
        else:
            _write_whole(Path(os.path.realpath(path)), content, replace=replace)
    except FileExistsError:
        raise InputError(
            text("{path} exists. Choose another --output, or add --force.", path=str(path))
        ) from None
    except OSError as error:
        raise InputError(
            text(
                "{path} cannot be written ({reason}). Choose another --output.",
                path=str(path),
                reason=error.strerror or "",
            )
        ) from None


def _write_whole(path: Path, content: bytes, *, replace: bool) -> None:
    if path.exists() and not os.access(path, os.W_OK):  # a rename would not ask
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    with scratch_beside(path) as scratch:
        with scratch.open("xb") as file:
            with suppress(OSError):  # there may be no old file, or no permissions on this drive
                shutil.copymode(path, scratch)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if replace:
            scratch.replace(path)
        else:
            publish(scratch, path)
    flush_folder(path.parent)
