"""The one way that inner loops are compiled."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

uncached: list[str] = []  # the kernels for which no folder could be written


class _Cache(FunctionCache):
    """Numba's cache, except that a damaged file or a full disk only costs a compilation."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)  # type: ignore[no-untyped-call]
        except Exception:  # a damaged pickle can raise anything
            self._forget()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]
        except Exception:
            self._forget()  # the index is written first, and may now name an older kernel's code

    def _forget(self) -> None:
        """Numba's own `flush` writes a file, which a full disk refuses."""
        with contextlib.suppress(OSError):
            Path(self._cache_file._index_path).unlink()


def _cached(function: Function, **options: Any) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    try:
        # What `cache=True` does, but with this class.
        compiled._cache = _Cache(function)  # type: ignore[no-untyped-call]
    except (RuntimeError, OSError):
        uncached.append(function.__name__)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and let other threads run meanwhile.

    Numba's cache watches only a kernel's own file, so kernels never call across files.
    """
    return _cached(function)


def inlined_kernel(function: Function) -> Function:
    """A step of another kernel, so short that a call with all its arrays would cost more."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


def reordering_kernel(function: Function) -> Function:
    """A kernel whose sums may be added in any order, so that they use vector instructions."""
    return _cached(function, fastmath={"reassoc", "nsz"})
