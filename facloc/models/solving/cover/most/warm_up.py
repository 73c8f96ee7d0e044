"""Compile or load the kernels, which are imported late because Numba is slow to load."""

from functools import cache


@cache
def warm_up_annealing() -> None:
    from facloc.models.solving.cover.most.annealing import run_every_kernel

    run_every_kernel()
