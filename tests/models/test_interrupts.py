"""An interrupted or failed search claims nothing."""

import contextlib
import itertools
import math
import signal
from functools import partial

import highspy
import numpy as np
import pytest

from facloc import PMedian, Problem, solve
from facloc.models.registry import MODELS
from facloc.models.search import Search
from facloc.models.solving.programme import Programme

pytestmark = pytest.mark.usefixtures("usual_ctrl_c")

MOST_LOOKS = 150


class CallersError(Exception):
    pass


def fail():
    raise CallersError


def press_ctrl_c():
    signal.raise_signal(signal.SIGINT)


def press_ctrl_c_twice_unheard():
    """As when native code calls back into Python, and drops what is raised."""
    with contextlib.suppress(KeyboardInterrupt):
        press_ctrl_c()
        press_ctrl_c()


INTERRUPTS = [
    (fail, CallersError),
    (press_ctrl_c, KeyboardInterrupt),
    (press_ctrl_c_twice_unheard, KeyboardInterrupt),
]


@pytest.fixture(scope="module")
def problem():
    rng = np.random.default_rng(3)
    points, demand = rng.random((24, 2)) * 60, rng.integers(1, 30, 24) / 400
    travel = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(1, 2, (24, 24))
    return Problem.from_matrix(travel, demand=demand, period_demand=[demand, demand[::-1]])


def knapsacks(size=1.0):
    rng, programme = np.random.default_rng(0), Programme()
    taken = programme.columns(-rng.random(200), integer=True)
    programme.rows((rng.random((30, 200)) * size, taken), at_most=20 * size)
    return programme


def at_look(number, act):
    looks = itertools.count()
    return lambda *_: next(looks) == number and act()


@pytest.mark.parametrize(
    ("name", "method"), [(name, one) for name, kind in MODELS.items() for one in kind.methods()]
)
@pytest.mark.slow
def test_an_interrupt_early_or_late_passes_to_the_caller(problem, name, method):
    model = MODELS[name].parse(MODELS[name].usual(problem, 4))
    looks, reports = itertools.count(), []
    solve(
        problem,
        model,
        method=method,
        on_progress=reports.append,
        should_stop=lambda: next(looks) >= MOST_LOOKS,
    )
    moments = itertools.product({0, (last := next(looks) - 1) // 2, last}, INTERRUPTS)
    for look, (act, error) in moments if last >= 0 else ():
        with pytest.raises(error):
            solve(problem, model, method=method, should_stop=at_look(look, act))
    assert reports
    with pytest.raises(CallersError):
        solve(problem, model, method=method, on_progress=at_look(0, fail))


@pytest.mark.parametrize(("act", "error"), INTERRUPTS)
@pytest.mark.parametrize("look", [0, 3])
def test_highs_passes_on_what_is_raised_while_it_runs(act, error, look):
    with pytest.raises(error):
        knapsacks().minimise(Search(should_stop=at_look(look, act)))
    with pytest.raises(error):
        knapsacks().minimise(Search(), on_bound=at_look(look, act))


def test_a_programme_that_highs_cannot_take_proves_nothing():
    no_number = knapsacks()
    no_number.cost[0] = math.nan
    for programme in (knapsacks(size=1e20), no_number):
        found = programme.minimise(Search())
        assert (found.values, found.bound) == (None, -math.inf)


def test_a_programme_that_never_began_proves_nothing():
    for search in (Search(time_limit=0), Search(should_stop=lambda: True)):
        assert knapsacks().minimise(search, start=np.zeros(200)).bound < -1


@pytest.mark.parametrize("name", MODELS)
def test_no_model_claims_more_when_highs_fails_than_when_it_works(problem, name, monkeypatch):
    model = MODELS[name].parse(MODELS[name].usual(problem, 4))
    sound = solve(problem, model, should_stop=at_look(10 * MOST_LOOKS, lambda: True))
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    failed = solve(problem.replace(), model, should_stop=at_look(MOST_LOOKS, lambda: True))
    assert failed.status != "infeasible"
    assert failed.bound is None or model.loss(failed.bound, sound.objective) <= 1e-6


def test_ctrl_c_waits_for_a_safe_moment_unless_it_is_pressed_again(problem):
    survived = []

    def press(times):
        for _ in range(times):
            press_ctrl_c()
        survived.append(times)

    for times in (1, 2):
        with pytest.raises(KeyboardInterrupt):
            solve(problem, PMedian(p=4), should_stop=at_look(0, partial(press, times)))
    assert survived == [1]
