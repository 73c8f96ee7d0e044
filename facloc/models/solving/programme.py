"""Linear and integer programmes in HiGHS, under a search's clock."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array, issparse

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.interrupts import holding_interrupts
from facloc.models.search import Search

_Status = highspy.HighsModelStatus
# Under these, branch and bound's bound holds. Under any other but kOptimal, HiGHS has failed.
_STOPPED_EARLY = (
    _Status.kTimeLimit,
    _Status.kInterrupt,
    _Status.kObjectiveTarget,
    _Status.kSolutionLimit,
)


@dataclass(frozen=True)
class Solution:
    """The best values found, if any, and a bound on the objective (inf: there are none).

    The bound is −inf where nothing is proven, as when HiGHS rejects the programme or fails.
    `prices` are the rows' dual values, where no column is an integer.
    """

    values: Floats | None
    bound: float
    prices: Floats | None = None


_NOTHING = Solution(None, -math.inf)


class Programme:
    """A linear or integer programme.

    Built in blocks of columns and of rows. Its arrays may be changed between solves.

    HiGHS's tolerances are absolute, so it sees an objective of about `size` as `scaled`: it counts
    in the `unit`. Costs, targets, bounds and prices are given and returned unscaled.
    """

    def __init__(self, size: float = 0.0, scaled: float = 1e6) -> None:
        self.size, self.scaled = size, scaled
        self.cost, self.lower, self.upper = np.empty(0), np.empty(0), np.empty(0)
        self.at_least, self.at_most = np.empty(0), np.empty(0)
        self._integer = np.empty(0, dtype=np.bool_)
        self._entries: list[tuple[Floats, Positions, Positions]] = []

    @property
    def unit(self) -> float:
        return self.size / self.scaled or 1.0

    def columns(
        self, cost: ArrayLike, *, lower: ArrayLike = 0, upper: ArrayLike = 1, integer: bool = False
    ) -> Positions:
        """The new columns' positions, in the shape of `cost`."""
        shape, first = np.shape(cost), len(self.cost)
        self.cost = np.append(self.cost, cost)
        self.lower = np.append(self.lower, np.broadcast_to(lower, shape))
        self.upper = np.append(self.upper, np.broadcast_to(upper, shape))
        self._integer = np.append(self._integer, np.full(shape, integer))
        return np.arange(first, len(self.cost)).reshape(shape)

    def rows(
        self,
        *terms: tuple[Any, Positions],
        at_least: ArrayLike = -math.inf,
        at_most: ArrayLike = math.inf,
    ) -> Positions:
        """Limit Σ matrix · x[columns] over the terms. A flat matrix is one row."""
        first = len(self.at_least)
        for matrix, columns in terms:
            block = coo_array(matrix if issparse(matrix) else np.atleast_2d(matrix), dtype=float)
            self._entries.append((block.data, first + block.row, columns.ravel()[block.col]))
        self.at_least = np.append(self.at_least, np.broadcast_to(at_least, block.shape[0]))
        self.at_most = np.append(self.at_most, np.broadcast_to(at_most, block.shape[0]))
        return np.arange(first, len(self.at_least))

    def minimise(
        self,
        search: Search,
        *,
        enough: float = -math.inf,
        start: Floats | None = None,
        gap: float = 0.0,
        relaxed: bool = False,
        options: Mapping[str, bool | int | float | str] | None = None,
        on_bound: Callable[[float], None] = lambda bound: None,
    ) -> Solution:
        """Stops early at an objective of `enough`, or a relative `gap`. It begins from `start`.

        If `relaxed`, no column need be an integer. `options` are HiGHS's own. `on_bound` hears
        the bound while branching goes on.
        """
        integer = self._integer & (not relaxed)
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_rel_gap", gap)  # by default HiGHS calls a 0.01% gap optimal
        highs.setOptionValue("mip_abs_gap", 0.0)
        highs.setOptionValue("objective_target", enough / self.unit)
        highs.setOptionValue("time_limit", search.seconds_left)
        for name, value in (options or {}).items():
            highs.setOptionValue(name, value)
        # HiGHS accepts a cost that is no number, and then calls the programme infeasible.
        rejected = highs.passModel(self._as_highs(integer)) == highspy.HighsStatus.kError
        if rejected or np.isnan(self.cost).any():
            return _NOTHING
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        self._run(highs, search, on_bound, branching=bool(integer.any()))
        return self._solution(highs, integer)

    def _run(
        self,
        highs: highspy.Highs,
        search: Search,
        on_bound: Callable[[float], None],
        *,
        branching: bool,
    ) -> None:
        """HiGHS drops what its callback raises, so that is kept until HiGHS has stopped."""
        raised: list[BaseException] = []

        def look(event: Any) -> None:
            try:
                if branching and not raised:
                    on_bound(event.data_out.mip_dual_bound * self.unit)
                event.interrupt(bool(raised) or search.is_over())
            except BaseException as error:
                raised.append(error)
                event.interrupt(True)

        (highs.cbMipInterrupt if branching else highs.cbSimplexInterrupt).subscribe(look)
        with holding_interrupts():
            highs.run()
        if raised:
            raise raised[0]

    def _solution(self, highs: highspy.Highs, integer: Flags) -> Solution:
        status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
        if status == _Status.kInfeasible:
            return Solution(None, math.inf)
        if not info.valid or (status != _Status.kOptimal and status not in _STOPPED_EARLY):
            return _NOTHING
        values = None
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            values = np.where(integer, np.round(solution.col_value), solution.col_value)
        if integer.any():
            # The count is −1, and the bound a meaningless 0, until branch and bound has begun.
            bound = info.mip_dual_bound if info.mip_node_count >= 0 else -math.inf
            return Solution(values, bound * self.unit)
        bound = info.objective_function_value if status == _Status.kOptimal else -math.inf
        return Solution(values, bound * self.unit, np.array(solution.row_dual) * self.unit)

    def matrix(self) -> coo_array:
        values, rows, columns = map(np.concatenate, zip(*self._entries, strict=True))
        return coo_array((values, (rows, columns)), shape=(len(self.at_least), len(self.cost)))

    def _as_highs(self, integer: Flags) -> highspy.HighsLp:
        matrix, programme = self.matrix().tocsc(), highspy.HighsLp()
        programme.num_row_, programme.num_col_ = matrix.shape
        programme.col_cost_ = self.cost / self.unit
        programme.col_lower_, programme.col_upper_ = self.lower, self.upper
        programme.row_lower_, programme.row_upper_ = self.at_least, self.at_most
        programme.a_matrix_.start_ = matrix.indptr
        programme.a_matrix_.index_ = matrix.indices
        programme.a_matrix_.value_ = matrix.data
        if integer.any():
            kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
            programme.integrality_ = [kinds[flag] for flag in integer.tolist()]
        return programme
