"""Stable text ids of places and sites, and their one canonical order."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from numbers import Integral
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from facloc.core.arrays import Positions
from facloc.core.errors import InputError
from facloc.core.text import text

_DIGITS = re.compile(r"([0-9]+)")


def as_ids(values: Any) -> tuple[str, ...]:
    """Ids as text, in the order given. Whole numbers are taken as their digits."""
    if values is None:
        return ()
    listed = [values] if isinstance(values, str) or not isinstance(values, Iterable) else values
    ids = []
    for value in listed:
        if isinstance(value, bool) or not isinstance(value, (str, Integral)):
            raise InputError(
                text("{value} is not an id. Give ids as text or whole numbers.", value=repr(value))
            )
        ids.append(str(value))
    return tuple(ids)


@lru_cache(maxsize=2**16)
def id_key(identifier: str) -> tuple[tuple[str | int, ...], str]:
    """Orders "2" before "10"."""
    parts = _DIGITS.split(identifier)
    return tuple(int(part) if odd % 2 else part for odd, part in enumerate(parts)), identifier


def id_set(values: Any) -> tuple[str, ...]:
    """Distinct ids in canonical order."""
    return tuple(sorted(set(as_ids(values)), key=id_key))


def id_order(ids: Sequence[str]) -> Positions:
    """Positions in canonical order. Working in it makes answers independent of row order."""
    return _order_of(tuple(ids)).copy()


@lru_cache(maxsize=16)
def _order_of(ids: tuple[str, ...]) -> Positions:
    if all(one.isascii() and one.isdigit() for one in ids):  # the same order, far sooner
        keys = [(int(one), one) for one in ids]
        return np.array(sorted(range(len(ids)), key=keys.__getitem__), dtype=np.int64)
    return np.array(sorted(range(len(ids)), key=lambda row: id_key(ids[row])), dtype=np.int64)


IdSet = Annotated[tuple[str, ...], BeforeValidator(id_set)]
