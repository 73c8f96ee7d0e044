"""Hierarchical cover in positions: its rules as a programme, and its local search."""

import numpy as np
from scipy.sparse import eye_array

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.ids import id_order
from facloc.core.plan import Facility, Plan
from facloc.core.problem import Problem
from facloc.models.hierarchical.cover import CLINIC, HOSPITAL, HierarchicalCover
from facloc.models.search import Search
from facloc.models.solving.programme import Programme


class CoverInstance:
    """A plan here is `held[kind, site]`, with clinics in row 0 and hospitals in row 1."""

    def __init__(self, problem: Problem, model: HierarchicalCover) -> None:
        self.problem, self.model = problem, model
        self.rows, self.columns = problem.peopled_rows, id_order(problem.site_ids)
        self.travel = problem.travel[np.ix_(self.rows, self.columns)]
        self.demand = problem.demand[self.rows]
        self.basic = np.array([self.travel <= model.r1, self.travel <= model.t1])
        self.higher = self.travel <= model.r2
        self.low, self.high, self.today = (
            one[self.columns] for one in (*model.level_range(problem), model.levels_today(problem))
        )
        self.allowed = np.array([self.high >= CLINIC, self.high >= HOSPITAL])

    def plan(self, held: Flags) -> Plan:
        ids = self.problem.site_ids
        pairs = np.argwhere(held).tolist()
        listed = (Facility(site=ids[self.columns[site]], level=kind + 1) for kind, site in pairs)
        return Plan(facilities=tuple(listed))

    def in_reach(self, held: Flags) -> tuple[Positions, Positions]:
        """By place, how many facilities give it the basic service, and how many the higher one."""
        basic = self.basic[0][:, held[0]].sum(axis=1) + self.basic[1][:, held[1]].sum(axis=1)
        return basic, self.higher[:, held[1]].sum(axis=1)

    def covered(self, held: Flags) -> Flags:
        both: Flags = np.minimum(*self.in_reach(held)) > 0
        return both

    def rules(self, *, capped: bool = True) -> tuple[Programme, Positions, Positions]:
        """A programme with no costs yet; its columns for `held`, and for the sites that move."""
        programme, model, each = Programme(), self.model, eye_array(len(self.columns))
        held = programme.columns(np.zeros(self.allowed.shape), upper=self.allowed, whole=True)
        moved = programme.columns(np.zeros(len(self.columns)))
        programme.lower[held[1]] = self.low >= HOSPITAL
        for kind, count in enumerate(model.counts):
            programme.rows((np.ones(len(moved)), held[kind]), at_least=count, at_most=count)
        programme.rows((each, held[0]), (each, held[1]), at_least=self.low > 0)
        programme.rows(
            (each * (self.today == CLINIC), held[0]),
            (each, held[1]),
            (each, moved),
            at_least=self.today > 0,
        )
        if capped and model.max_moves is not None:
            programme.rows((np.ones(len(moved)), moved), at_most=model.max_moves)
        if capped and model.longest_trip is not None:
            programme.rows((self.travel <= model.longest_trip, held[1]), at_least=1)
        return programme, held, moved

    def interchange(self, held: Flags, search: Search) -> Flags:
        """Move one facility at a time: for more cover; or else fewer moves; or else less travel."""
        held, improved = held.copy(), True
        while improved:
            improved = False
            for kind, site in np.argwhere(held)[::-1]:
                if search.is_over():
                    return held
                held[kind, site] = False
                merits = self._merits(held, kind)
                chosen = np.lexsort(merits[::-1])[0]
                if tuple(merits[:, chosen]) >= tuple(merits[:, site]):
                    chosen = site
                held[kind, chosen] = True
                improved |= chosen != site
        return held

    def _merits(self, held: Flags, kind: int) -> Floats:
        """For each site as the home of one more facility: broken rules, −cover, moves, travel."""
        model, travel = self.model, self.travel
        basic, higher = (count[:, np.newaxis] > 0 for count in self.in_reach(held))
        covered = (basic | self.basic[kind]) & (higher | (self.higher & bool(kind)))
        levels = np.where(held[1], HOSPITAL, held[0])
        raised = np.maximum(levels, kind + 1)

        def short_of(wanted: Positions) -> Positions:
            count: Positions = (levels < wanted).sum() - ((levels < wanted) & (raised >= wanted))
            return count

        to_any, to_hospital = (
            travel[:, sites].min(axis=1, initial=np.inf, keepdims=True)
            for sites in (levels > 0, held[1])
        )
        to_hospital = np.minimum(to_hospital, travel if kind else np.inf)
        moves, broken = short_of(self.today), short_of(self.low) + (held | ~self.allowed)[kind]
        if model.max_moves is not None:
            broken += moves > model.max_moves
        if model.longest_trip is not None:
            broken += (to_hospital > model.longest_trip).any(axis=0)
        trips = np.minimum(np.minimum(to_any, travel) + to_hospital, 1e30)
        demand = self.demand[:, np.newaxis]
        return np.array([broken, -(demand * covered).sum(0), moves, (demand * trips).sum(0)])
