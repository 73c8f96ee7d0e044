"""Zip and gzip files, opened only once their size is known to be bearable."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.intake.limits import MEGABYTE, check_file_size, check_unzipped_size
from facloc.intake.source import Source

_BROKEN = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError)
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800


def damaged(file: str) -> InputError:
    return InputError(
        text(
            "{file} is damaged, or protected by a password. Save or download it again, without "
            "a password.",
            file=file,
        )
    )


@contextmanager
def open_zip(source: Source) -> Iterator[zipfile.ZipFile]:
    """`zipfile` never unpacks more than a member declares, so the declared sizes are a bound."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            check_unzipped_size(source.name, sum(one.file_size for one in archive.infolist()))
            if any(one.flag_bits & _ENCRYPTED for one in archive.infolist()):
                raise damaged(source.name)
            yield archive
    except _BROKEN:
        raise damaged(source.name) from None


def members(archive: zipfile.ZipFile) -> dict[PurePosixPath, zipfile.ZipInfo]:
    """The files that someone put there, without those that macOS and Office add."""
    found = {PurePosixPath(_name(one)): one for one in archive.infolist() if not one.is_dir()}
    return {
        path: member
        for path, member in found.items()
        if member.file_size
        and "__MACOSX" not in path.parts
        and not path.name.startswith((".", "~$"))
    }


def _name(member: zipfile.ZipInfo) -> str:
    name = member.filename.replace("\\", "/")
    if member.flag_bits & _UTF8_NAME:
        return name
    raw = name.encode("cp437", "replace")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp850")  # as Windows in Brazil writes names


def unpack(archive: zipfile.ZipFile, name: str, member: zipfile.ZipInfo) -> Source:
    check_file_size(name, member.file_size)
    with archive.open(member) as stream:
        return Source(name, stream.read(member.file_size))


def gunzip(source: Source) -> Source:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(source.content)) as stream:
            while stream.read(MEGABYTE):  # gzip declares no size that can be trusted
                check_file_size(source.name, stream.tell())
        return replace(source, content=gzip.decompress(source.content))
    except _BROKEN:
        raise damaged(source.name) from None
