"""The benchmark's parts, by name."""

from collections.abc import Callable

from benchmarks.speed import peers, published, scale
from facloc import MaxCover

PARTS: dict[str, Callable[[], None]] = {
    "peers": peers.exact,
    "fasterpam": peers.faster_pam,
    "orlib": published.or_library,
    "tsplib": published.proofs,
    "tsplib-large": published.near_proofs,
    "brazil": scale.brazil,
    "command": scale.command,
    "first-map": scale.first_map,
}


def run(part: str) -> None:
    MaxCover.warm_up()
    print(f"\n## {part}", flush=True)
    PARTS[part]()
