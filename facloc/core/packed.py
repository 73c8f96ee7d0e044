"""An array of numbers as compact text, for values that are saved as JSON."""

import base64
import math
import zlib
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, NonNegativeInt

from facloc.core.arrays import Floats
from facloc.core.value import Value

MOST_DECIMALS = 7


class Packed(Value):
    """An array of numbers in a compact form that can be saved.

    Every bit is kept. `content` holds the numbers × 10^`decimals`, byte by byte, deflated.

    Whole numbers end in zero bytes, and bytes of one rank resemble each other: both deflate well.
    """

    shape: tuple[NonNegativeInt, ...]
    decimals: int = Field(ge=0, le=MOST_DECIMALS)
    content: str = Field(repr=False)

    @classmethod
    def of(cls, values: ArrayLike) -> Self:
        numbers = np.asarray(values, dtype="<f8")
        flat, decimals = numbers.ravel(), 0
        for tried in range(1, MOST_DECIMALS + 1):
            if _has_decimals(flat[:1000], tried) and _has_decimals(flat, tried):
                flat, decimals = np.rint(flat * 10**tried), tried
                break
        packed = zlib.compress(flat.view(np.uint8).reshape(-1, 8).T.tobytes(), 1)
        return cls(
            shape=numbers.shape, decimals=decimals, content=base64.b64encode(packed).decode()
        )

    def unpack(self) -> Floats:
        size = math.prod(self.shape)
        inflated = zlib.decompressobj().decompress(base64.b64decode(self.content), 8 * size + 1)
        by_number = np.frombuffer(inflated, np.uint8).reshape(8, size).T.copy()
        numbers: Floats = by_number.view("<f8").reshape(self.shape) / 10**self.decimals
        return numbers


def _has_decimals(numbers: Floats, decimals: int) -> bool:
    with np.errstate(over="ignore"):
        return np.array_equal(np.rint(numbers * 10**decimals) / 10**decimals, numbers)
