"""The referral models under the other assignment, and under the planner's rules."""

from collections.abc import Iterator
from functools import partial

from benchmarks.models.case import Case
from benchmarks.rules import RULES
from facloc import NarulaOgbu, Perinatal, load_case

_perinatal = partial(Perinatal, phi=0.15, theta=0.1, alpha=0.5)
# With closed borders, each of the macro-regions needs a unit of the top level.
QUESTIONS = {
    "MG perinatal, directed": _perinatal(p1=20, p2=12, p3=8, assignment="directed"),
    "MG narula-ogbu, nearest": NarulaOgbu(p1=32, p2=8, theta=0.1, assignment="nearest"),
    "MG perinatal, rules": _perinatal(p1=25, p2=15, p3=20, rules=RULES),
    "MG narula-ogbu, rules": NarulaOgbu(p1=40, p2=20, theta=0.1, rules=RULES),
    "BR perinatal, rules": _perinatal(p1=130, p2=120, p3=150, rules=RULES),
}
TARGETS = {"MG": (10, 0.01), "BR": (20, 0.05)}  # seconds and gap


def cases() -> Iterator[Case]:
    for name, model in QUESTIONS.items():
        seconds, gap = TARGETS[state := name[:2]]
        yield Case(
            name=name, problem=partial(load_case, state), model=model, seconds=seconds, gap=gap
        )
