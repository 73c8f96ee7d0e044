"""The search for the most cover: annealing, a bound, plans bred by region, and then a proof."""

import itertools
import math
from collections.abc import Callable

import numpy as np

from facloc.core.arrays import Flags, Positions
from facloc.core.plan import Plan
from facloc.core.result import OPTIMAL_GAP
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.most.annealing import Annealer
from facloc.models.solving.cover.most.breeding import Breeder
from facloc.models.solving.cover.most.coverage import Coverage
from facloc.models.solving.cover.most.interchange import ROUNDING, Tie, interchange
from facloc.models.solving.first_order import FirstOrder
from facloc.models.solving.view import View

SMALL = 5000  # entries of the lists: up to here, HiGHS is quickest with no more than swaps
ENTRIES_PER_SECOND = 8000  # of the time left: HiGHS overruns its limit on a larger programme
EARLY_ENTRIES, EARLY_NODES = 60_000, 300  # for HiGHS's first try, after a brief brood
PROMISING_GAP = 0.005  # with a wider one, a proof waits until annealing is spent
SHARE_FOR_TIES = 0.03  # of the time
FIRST_SWEEPS, FIRST_HEATS = (8, 30, 300), (0.03, 0.001)  # heats are shares of a facility's cover
ROUGH_SECONDS = 0.3
STEPS_PER_ROUND, ROUNDS_COMPARED, MOST_ROUNDS = 50, 6, 80
STALLED = 0.02  # the share of the gap that those rounds must close
SHARE_FOR_THE_BOUND = 0.4  # of the time left


class MostCover:
    """The `best` plan of a coverage, its `value`, and a `bound`.

    It begins from a plan that keeps the rules. `as_plan` words one.
    """

    def __init__(
        self,
        view: View,
        coverage: Coverage,
        start: Positions,
        search: Search,
        as_plan: Callable[[Positions], Plan],
    ) -> None:
        self.view, self.coverage, self.search, self.as_plan = view, coverage, search, as_plan
        self.clock = search.part(1 - SHARE_FOR_TIES)
        self.best, self.value, self.bound = start, coverage.value(start), coverage.ceiling
        self.stated_bound: float | None = None  # where the options are only some of the problem's
        self.phase, self.shares = "swaps", np.ones(len(start))
        self.prices = np.zeros((len(coverage.reach), len(coverage.worth)))
        self._most_with = np.full(len(start), np.inf)  # by option, a bound on the plans that use it

    @property
    def is_done(self) -> bool:
        return self.bound <= self.value * (1 + OPTIMAL_GAP / 2) or self.clock.is_over()

    @property
    def is_small(self) -> bool:
        return self.coverage.entries <= SMALL

    @property
    def useful(self) -> Flags:
        """The options of the best plan, and all that a better one may use."""
        may = (self._most_with > self.value * (1 - 1e-9)) & (self.coverage.layout.high > 0)
        return may | (self.best > 0)

    def answer(self) -> Answer:
        bound = self.stated_bound or self.bound
        if bound < self.value + ROUNDING * self.coverage.ceiling:
            bound = self.value
        return Answer(plan=self.as_plan(self.best), objective=self.value, bound=bound)

    def offer(self, placed: Positions) -> float:
        """Keep a plan that obeys the rules, if it is the best yet; return its value."""
        if (value := self.coverage.value(placed)) > self.value * (1 + 1e-10):
            self.best, self.value = placed, value
        self.search.report(self.phase, self.answer)
        return value

    def end_phase(self) -> None:
        self.search.end_phase(self.phase, self.answer())

    def solve(self, tie: Tie | None = None) -> Answer:
        """Every phase, with HiGHS for the proof."""
        if self.is_small:
            if self.coverage.all_or_nothing:
                self.offer(interchange(self.coverage.ramped(), self.best, self.search))
            self.settle_ties(tie)
            self.end_phase()
            settled = self.best
            self.prove()
            if self.best is settled:
                return self.answer()
        else:
            self.anneal()
            self.relax()
            self.breed(self._try_to_prove)
        self.settle_ties(tie)
        return self.answer()

    def settle_ties(self, tie: Tie | None) -> None:
        self.best = interchange(self.coverage, self.best, self.search, tie)
        self.value = self.coverage.value(self.best)

    def anneal(self) -> None:
        """A rough plan at once, and then a good one."""
        self.phase, self.annealer = "swaps", Annealer(self.coverage, self.clock)
        ramped, layout, placed = self.coverage.ramped(), self.coverage.layout, self.best
        gains, least = ramped.gains(layout.low), ramped.value(layout.low)
        usual = (self.bound - least) / placed.sum()
        if len(ramped.reach) == 1:  # a facility then adds no more than it would on its own
            free = int((placed - layout.low).sum())
            most = np.argsort(-gains * (layout.high > layout.low))[:free]
            best = gains[most].repeat((layout.high - layout.low)[most])[:free]
            self.bound = min(self.bound, least + float(best.sum()))
        self.annealer.favour(gains)
        rough = Search(time_limit=ROUGH_SECONDS + self.clock.seconds_left)
        heats = usual * FIRST_HEATS[0], usual * FIRST_HEATS[1]
        for number, sweeps in enumerate(FIRST_SWEEPS):
            if number == 1 and not self.clock.is_over():
                self.annealer.find_neighbours()
            # However little time there is, a rough plan is worth its few steps.
            self.annealer.search = self.clock if number else rough
            if usual > 0 and not (number and self.is_done):
                self.offer(
                    placed := self.annealer.anneal(placed, heats, sweeps, worth=ramped.worth)
                )
        if self.coverage.all_or_nothing and usual > 0 and not self.is_done:
            self.offer(self.annealer.anneal(placed, heats, FIRST_SWEEPS[-1]))
        self.end_phase()

    def relax(self) -> None:
        """Approach the linear programme's bound until that no longer pays."""
        if self.is_done:
            return
        self.phase, layout = "lagrangean", self.coverage.layout
        whole, clock = (
            self.coverage.programme(self.best, 1e-4),
            self.clock.part(SHARE_FOR_THE_BOUND),
        )
        usual = 0.2 * self.bound / self.best.sum()
        steps = FirstOrder(whole.programme, whole.start, usual, len(layout.counts))
        gaps = [math.inf] * ROUNDS_COMPARED
        for _ in range(MOST_ROUNDS):
            steps.advance(STEPS_PER_ROUND, clock)
            bound = whole.left_out - steps.bound
            self.bound = min(self.bound, bound)
            self.search.report(self.phase, self.answer)
            gaps.append(bound - self.value)
            if (
                self.is_done
                or clock.is_over()
                or gaps[-1] > (1 - STALLED) * gaps[-1 - ROUNDS_COMPARED]
            ):
                break
        self.shares, self.prices = steps.values[whole.placed], steps.best_prices[whole.needs]
        self._most_with = bound - steps.reduced[whole.placed].clip(0)
        self.end_phase()

    def breed(self, prove: Callable[[int, bool], bool]) -> None:
        """Ever more careful broods. After each, `prove` hears whether it was in vain.

        It says whether to stop.
        """
        if self.is_done:
            return
        self.annealer.favour((self.shares + 0.2 * self.shares.mean()) * self.useful)
        breeder = Breeder(self.view, self.annealer, self.best, self.offer)
        for epoch in itertools.count():
            self.phase, before = "annealing", self.value
            breeder.breed(self.best, epoch, lambda: self.is_done)
            if self.is_done or prove(epoch, self.value == before):
                break
        if self.phase == "annealing":
            self.end_phase()

    def _try_to_prove(self, epoch: int, has_stalled: bool) -> bool:
        if epoch == 0:
            return self.prove(EARLY_ENTRIES, EARLY_NODES) and self.is_done
        is_close = self.bound <= self.value * (1 + PROMISING_GAP)
        return (has_stalled or is_close) and self.prove()

    def prove(self, most_entries: float = math.inf, most_nodes: int = 2**31 - 1) -> bool:
        """Give HiGHS the useful options, unless they are too many; say whether it got them."""
        if self.is_done:
            return True
        options = np.flatnonzero(self.useful)
        fewer = self.coverage.among(options)
        size = fewer.entries + fewer.layout.tallies.members.nnz + fewer.worth.size
        if not self.is_small and size > min(
            most_entries, EARLY_ENTRIES + ENTRIES_PER_SECOND * self.clock.seconds_left
        ):
            return False
        self.phase, whole = "mip", fewer.programme(self.best[options])
        found = whole.programme.minimise(
            self.clock,
            start=whole.start,
            gap=OPTIMAL_GAP / 2,
            options={"mip_max_nodes": most_nodes},
        )
        if found.values is not None:
            placed = np.zeros_like(self.best)
            placed[options] = found.values[whole.placed]
            self.offer(placed)
        if found.bound < math.inf:  # there is a plan, so HiGHS has failed if it says otherwise
            self.bound = min(self.bound, whole.left_out - found.bound)
        self.end_phase()
        return True
