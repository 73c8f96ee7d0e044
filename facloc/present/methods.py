"""Methods by name, and a trial of several as a sentence, a table and a chart."""

from collections.abc import Iterator

from facloc.analysis.methods import Trials
from facloc.core.problem import Problem
from facloc.core.result import OPTIMAL_GAP, Bounds, Result, Status
from facloc.core.text import Language, text
from facloc.models.base import Model
from facloc.models.presenter import presenter_of
from facloc.present.charts import Spec, convergence_chart
from facloc.present.table import Column, Table

NAMES = {
    "three-phase": text("Three phases"),
    "galvao-raggi": text("Three phases by subgradients (Galvão and Raggi)"),
    "exact": text("Exact"),
    "greedy": text("Greedy addition"),
    "maranzana": text("Maranzana's alternation"),
    "teitz-bart": text("Swaps (Teitz and Bart)"),
    "1-substitution": text("Greedy, then single swaps"),
    "2-substitution": text("Greedy, then double swaps"),
    "annealing": text("Annealing"),
    "add-drop": text("Reduction tests with ADD/DROP"),
    "dual-ascent": text("Dual ascent with branching"),
    "mip": text("Integer programme"),
    "greedy-interchange": text("Greedy interchange"),
    "lagrangean": text("Lagrangean heuristic"),
    "modified-lagrangean": text("Modified Lagrangean heuristic"),
    "surrogate": text("Surrogate heuristic"),
    "lagrangean-surrogate": text("Lagrangean-surrogate heuristic"),
    "three-p-medians": text("Three p-medians"),
    "two-phase": text("Two-phase dynamic programme"),
    "period-by-period": text("Period by period"),
    "genetic": text("Genetic algorithm"),
    "vertex-substitution": text("Vertex substitution"),
}
# The chart shows values within this share of the best, or a poor start would flatten the rest.
CHART_WINDOW = 0.1
SHORTEST_SECONDS = 0.001  # the time axis is logarithmic


def method_name(method: str, tr: Language) -> str:
    return tr.say(NAMES[method]) if method in NAMES else method


class MethodComparison:
    """Wording for the trials of one model on one problem, on the scale of its objective."""

    def __init__(self, found: Trials, problem: Problem, model: Model, tr: Language) -> None:
        self.found, self.model, self.tr, self.best = found, model, tr, found.best(model)
        label, self.divisor = presenter_of(model).objective_scale(problem)
        self.label = tr.say(label)
        self.results = [trial.result for trial in found.trials]

    def behind(self, result: Result) -> float | None:
        """How much worse than the best of all these plans, as a share of that."""
        return Bounds(objective=self.best.objective, bound=result.objective).gap

    @property
    def winners(self) -> list[Result]:
        """The results that equal the best, the quickest first."""
        equal = [one for one in self.found.with_plans if (self.behind(one) or 0) <= OPTIMAL_GAP]
        return sorted(equal, key=lambda result: result.seconds)

    def sentence(self) -> str:
        tr, winners, gap = self.tr, self.winners, self.best.gap
        if not winners:
            return tr("No method found a plan.")
        if gap is None or gap >= 1:
            plan = text("the best value found, which no bound confirms")
        elif gap <= OPTIMAL_GAP:
            plan = text("the proven optimum")
        else:
            plan = text("the best value found, within {gap:.2%} of the optimum", gap=gap)
        quickest = winners[0]
        words = {"plan": plan, "method": method_name(quickest.method, tr), "time": quickest.seconds}
        if len(self.results) == 1:
            return tr("“{method}” reaches {plan}, in {time:.3f} s.", **words)
        return tr.counted(
            "{count} of {total} methods reaches {plan}: “{method}”, in {time:.3f} s.",
            "{count} of {total} methods reach {plan}; the quickest is “{method}”, in {time:.3f} s.",
            len(winners),
            total=len(self.results),
            **words,
        )

    def failures(self) -> Iterator[str]:
        """Each reason for having no plan, once, after the methods that gave it."""
        for result in self.results:
            if result.status == Status.INFEASIBLE and result.reason is not None:
                yield self.tr.say(result.reason)  # it is the question that has no answer
                return
        methods: dict[str, list[str]] = {}
        for result in self.results:
            if result.reason is not None:
                name = method_name(result.method, self.tr)
                methods.setdefault(self.tr.say(result.reason), []).append(name)
        for reason, names in methods.items():
            yield f"{self.tr.join(names)}: {reason}"

    def table(self) -> Table:
        tr, results = self.tr, self.results
        outcomes = {Status.OPTIMAL: tr("Proven best"), Status.FEASIBLE: tr("Not proven")}
        decimals = 3 if abs(self._scaled(self.best.objective) or 0) < 1000 else 0
        return Table(
            tr("Methods"),
            Column(tr("Method"), [method_name(one.method, tr) for one in results]),
            Column(self.label, [self._scaled(one.objective) for one in results], decimals),
            Column(tr("Behind the best"), list(map(self.behind, results)), 2, percent=True),
            Column(tr("Bound"), [self._scaled(one.bound) for one in results], decimals),
            Column(tr("Gap"), [one.gap for one in results], 2, percent=True),
            Column(tr("Seconds"), [one.seconds if one.plan else None for one in results], 3),
            Column(tr("Proof"), [outcomes.get(one.status, tr("No plan")) for one in results]),
        )

    def chart(self) -> Spec:
        plans, bounds = self._courses("objective"), self._courses("bound")
        best = self._scaled(self.best.objective) or 0.0
        values = [y for points in (*plans.values(), *bounds.values()) for _, y in points]
        near = [y for y in values if abs(y - best) <= CHART_WINDOW * abs(best)]
        near += [y for y in [self._scaled(self.best.bound)] if y is not None]
        margin = 0.001 * abs(best) or 1.0
        y_range = min(*near, best - margin), max(*near, best + margin)
        return convergence_chart(plans, bounds, self.tr, y_title=self.label, y_range=y_range)

    def _courses(self, field: str) -> dict[str, list[tuple[float, float]]]:
        return {
            method_name(trial.result.method, self.tr): [
                (max(point.seconds, SHORTEST_SECONDS), value)
                for point in trial.course
                if (value := self._scaled(getattr(point, field))) is not None
            ]
            for trial in self.found.trials
            if trial.result.plan is not None
        }

    def _scaled(self, objective: float | None) -> float | None:
        return None if objective is None else objective / self.divisor
