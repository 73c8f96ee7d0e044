"""Ctrl-C and other signals, raised where it is safe to raise them.

Native code calls back into Python, where a signal's handler may run. HiGHS and LLVM drop what is
raised there, and Numba crashes if that happens while it hands back a kernel's result.
"""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import partial
from types import FrameType

_SIGNALS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGALRM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
]
_held: ContextVar[list[BaseException] | None] = ContextVar("held", default=None)


@contextmanager
def holding_interrupts(*, patience: int = 1) -> Iterator[None]:
    """Hold what a signal's handler raises until `raise_interrupt`, or the end of the block.

    After `patience` signals, further ones raise at once as well.
    """
    held: list[BaseException] = []

    def hold(handler: Callable[..., object], number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except BaseException as error:
            held.append(error)
            if len(held) > patience:
                raise

    # Only the main thread gets signals, and an outer block already holds them.
    if threading.current_thread() is not threading.main_thread() or _held.get() is not None:
        yield
        raise_interrupt()
        return
    try:
        with ExitStack() as restore:
            restore.callback(_held.reset, _held.set(held))
            for number in _SIGNALS:
                if callable(handler := signal.getsignal(number)):
                    restore.callback(signal.signal, number, handler)
                    signal.signal(number, partial(hold, handler))
            yield
    finally:
        if held:
            raise held[0] from None


def raise_interrupt() -> None:
    """Raise the interrupt that is being held, if there is one."""
    if held := _held.get():
        raise held[0]
