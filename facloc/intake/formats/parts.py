"""The choice among a file's worksheets or layers."""

from collections.abc import Mapping

from facloc.core.errors import InputError
from facloc.core.text import text

FOLDER = "(layer)"  # the column that tells a KML file's folders apart, where they are read as one


def choose_part(file: str, sizes: Mapping[str, float], wanted: str | None) -> str:
    """The part that is wanted, in any case of letters, or else the largest."""
    if not sizes:
        raise empty(file)
    if not wanted:
        return max(sizes, key=sizes.__getitem__)
    alike = [name for name in sizes if name.strip().casefold() == wanted.strip().casefold()]
    if not alike:
        raise InputError(
            text(
                "{file} has no worksheet or layer “{part}” with data in it. Choose among {parts}.",
                file=file,
                part=wanted,
                parts=list(sizes),
            )
        )
    return wanted if wanted in alike else alike[0]


def empty(file: str) -> InputError:
    return InputError(text("{file} is empty. Choose a file that holds a table.", file=file))
