"""Memory and CPU time of the server, its workers and the browsers."""

import contextlib
import time
from collections import Counter
from dataclasses import dataclass

import psutil  # type: ignore[import-untyped]

SIDES = ("server", "workers", "browsers")


@dataclass(frozen=True)
class Reading:
    at: float
    megabytes: Counter[str]
    cpu_milliseconds: Counter[str]


class Meter:
    """The browsers' side is every other descendant of this process, and this process itself."""

    def __init__(self, server_id: int) -> None:
        self.server = psutil.Process(server_id)
        self.readings: list[Reading] = []
        self._milliseconds: dict[tuple[str, int], int] = {}  # also of those that have ended

    def read(self) -> None:
        here, megabytes = psutil.Process(), Counter[str]()
        sides = dict.fromkeys([here, *here.children(recursive=True)], "browsers")
        with contextlib.suppress(psutil.Error):
            sides |= dict.fromkeys(self.server.children(), "workers") | {self.server: "server"}
        for process, side in sides.items():
            with contextlib.suppress(psutil.Error):
                self._milliseconds[side, process.pid] = round(1000 * sum(process.cpu_times()[:2]))
                megabytes[side] += process.memory_info().rss // 10**6
        used = Counter[str]()
        for (side, _), milliseconds in self._milliseconds.items():
            used[side] += milliseconds
        self.readings.append(Reading(time.monotonic(), megabytes, used))

    def late_growth(self) -> float:
        """The peak memory of server and workers in the last third, over that in the one before."""
        held = [one.megabytes["server"] + one.megabytes["workers"] for one in self.readings]
        third = len(held) // 3
        return max(held[-third:]) / max(held[-2 * third : -third]) - 1

    def tell(self) -> None:
        first, last = self.readings[0], self.readings[-1]
        print("second  server MB  workers MB")
        for one in self.readings:
            held = one.megabytes
            print(f"{one.at - first.at:6.0f} {held['server']:10} {held['workers']:11}")
        used, seconds = last.cpu_milliseconds - first.cpu_milliseconds, last.at - first.at
        cores = ", ".join(f"{side} {used[side] / 1000 / seconds:.2f}" for side in SIDES)
        print(f"cores used, of {psutil.cpu_count()}: {cores}")
