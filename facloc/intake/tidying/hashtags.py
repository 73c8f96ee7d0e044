"""The row of HXL hashtags, such as #geo+lat, that humanitarian data has under its header."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from facloc.intake.meanings import words_of
from facloc.intake.sheet import Row, as_words

ROWS_SEARCHED = 25  # as the standard says
_TAG = re.compile(r"#[a-z][a-z0-9_]+(\s*\+\s*[a-z]\w*)*", re.IGNORECASE)
_COLOUR = re.compile(r"#[0-9a-f]{3,8}", re.IGNORECASE)


def without_hashtags(head: list[Row]) -> tuple[list[Row], list[str]]:
    """The other rows, and the tags. With no row of names above them, the tags are the header."""
    for position, (_, cells) in enumerate(head[:ROWS_SEARCHED]):
        filled = [as_words(cell) for cell in cells if cell != ""]
        tags = [one for one in filled if _TAG.fullmatch(one) and not _COLOUR.fullmatch(one)]
        if 2 * len(tags) > len(filled):
            above = head[position - 1][1] if position else ()
            if 2 * (len(above) - above.count("")) > len(filled):
                return head[:position] + head[position + 1 :], list(map(as_words, cells))
    return head, []


def named_by_hashtags(names: Sequence[str], tags: Sequence[str]) -> list[str]:
    """A tag says what a column is where its name is blank, or in another script."""
    pairs = zip_longest(names, tags[: len(names)], fillvalue="")
    return [f"{name} {tag}".strip() if tag and not words_of(name) else name for name, tag in pairs]
