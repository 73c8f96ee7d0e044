"""What the solvers' inner loops need: to be compiled, and to run on every core."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from facloc.core.compiled import inlined_kernel, kernel, reordering_kernel

__all__ = ["in_parts", "inlined_kernel", "kernel", "reordering_kernel"]

CELLS_WORTH_A_THREAD, CELLS_IN_A_PART = 1_000_000, 4_000_000
MOST_THREADS = 4


def in_parts(
    work: Callable[[slice], object], rows: int, columns: int, is_over: Callable[[], bool]
) -> bool:
    """Run a kernel on all rows of a matrix, on every core; say whether it got to the end."""
    if rows * columns < CELLS_WORTH_A_THREAD:
        work(slice(0, rows))
        return True
    threads = min(os.cpu_count() or 1, MOST_THREADS)
    size = 1 + min(CELLS_IN_A_PART // columns, rows // threads)
    parts = [slice(first, first + size) for first in range(0, rows, size)]
    with ThreadPoolExecutor(threads) as pool:
        for first in range(0, len(parts), threads):
            if first and is_over():
                return False
            others = [pool.submit(work, part) for part in parts[first + 1 : first + threads]]
            work(parts[first])
            for other in others:
                other.result()
    return True
