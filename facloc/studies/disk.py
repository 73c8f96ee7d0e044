"""Files that appear whole or not at all."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path


@contextlib.contextmanager
def scratch_beside(path: Path) -> Iterator[Path]:
    """A free name in the same folder, so that a rename is atomic. What is left there is removed."""
    scratch = path.parent / f".facloc-{secrets.token_hex(8)}"
    try:
        yield scratch
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def publish(scratch: Path, path: Path) -> None:
    """Give a finished file its name. Raises `FileExistsError` if the name is taken."""
    try:
        os.link(scratch, path)
    except OSError:  # some drives have no hard links
        if os.path.lexists(path):
            raise FileExistsError(path) from None
        scratch.rename(path)


def flush_folder(folder: Path) -> None:
    """Put a file's new name on the disk too. Windows and some drives cannot."""
    with contextlib.suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
