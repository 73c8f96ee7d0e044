"""What people see of a model: its words, its figures, its first example and edits by hand.

A model's presenter is put together from those of its classes, in the same order, so `super()`
follows the model's own inheritance. Defining `class X(Presenter[SomeModel])` registers it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, ClassVar, Generic, Literal, NamedTuple, TypeVar, get_args

from facloc.core.arrays import Floats
from facloc.core.columns import Attribute
from facloc.core.defaults import SiteFigure, default_cautions
from facloc.core.need import Need
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.result import Result
from facloc.core.text import Language, Text, text
from facloc.models.base import Model
from facloc.models.changes import SiteChanges
from facloc.models.decision import Decision, has_count
from facloc.models.measured import Measured, Metric, Shading
from facloc.models.released_names import overrides_in

M = TypeVar("M", bound=Model)

_registered: dict[type, type] = {}


class Parameter(NamedTuple):
    """A number of the model that planners type. With `empty`, which says what that means, it may
    be left blank."""

    field: str
    label: Text
    empty: Text | None = None
    help: Text | None = None


class Presenter(Generic[M]):
    """How one model is shown. Get it from `presenter_of`, or its class from `presenter_class`."""

    kind: type[M]
    title: ClassVar[Text]
    subject: ClassVar[Text] = text("the average trip")
    # What the headline's `subject` is, if not cover: "reading" is the first of `metrics`.
    lead_figure: ClassVar[Literal["mean", "worst", "reading"]] = "mean"
    share_label: ClassVar[Text] = text("Covered")  # what `Cover.chance` is the share of
    share_legend: ClassVar[Text] = text("Expected to come")  # the same, on a map
    changes: ClassVar[type[SiteChanges]] = SiteChanges
    move_meaning: ClassVar[Text] = text("A move is one of today's sites that closes.")
    usual_case: ClassVar[str] = "espirito-santo"
    # Whether dozens of solves fit in a moment. The what-if questions ask fewer of other models.
    quick: ClassVar[bool] = True
    # Whether `p` may be left blank, for the model to find the fewest sites that will do.
    finds_site_count: ClassVar[bool] = False
    for_analysts: ClassVar[bool] = False  # whether the aim is listed apart from planners' own
    map_layers: ClassVar[Mapping[str, Text]] = {}  # those that only this model's maps have
    # The keys of the usual columns that say little here. Only data frames have them.
    unlisted: ClassVar[tuple[str, ...]] = ()
    minor_notes: ClassVar[tuple[Text, ...]] = ()  # a solver's notes that a page folds away
    between_sites: ClassVar[bool] = False  # whether the objective is travel from site to site
    dispatches: ClassVar[bool] = False  # whether trips run to a place, from any of several sites
    assumes_nearest: ClassVar[bool] = False  # whether people are taken to choose the nearest site
    over_time: ClassVar[bool] = False  # whether a plan has periods
    counts_need: ClassVar[bool] = False  # whether its demand is a need, the usual one at first

    def __init__(self, model: M) -> None:
        self.model = model

    def __init_subclass__(cls) -> None:
        for base in vars(cls).get("__orig_bases__", ()):
            _registered.update(dict.fromkeys(get_args(base), cls))

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        """Values to start from for the fields without a default, given a number of `sites`."""
        return {}

    def first_decisions(self, problem: Problem) -> Iterator[Decision]:
        """Small changes to today. A page opens on the first for which the data has room."""
        yield Decision("add", 2 if has_count(self.model) else None)
        yield from (Decision("add", 1), Decision("close", 2), Decision("close", 1))

    def first_redesign(self, problem: Problem) -> M:
        """What a page opens on where none of `first_decisions` has a meaning."""
        return self.model

    def for_need(self, need: Need) -> M:
        """The model once the need has changed to this."""
        return self.model

    def count_label(self, decision: Decision, problem: Problem, tr: Language) -> str:
        """What the number of a decision counts."""
        today = self.model.count_today(problem, decision.level or 1)
        return {
            "add": tr("Sites to add to today's {today}", today=today),
            "close": tr("Sites to close, of today's {today}", today=today),
            "move": tr("Sites that may move, of {today}", today=today),
        }[decision.kind]

    def objective_scale(self, problem: Problem) -> tuple[Text, float]:
        """How planners read the objective: a label, and the number to divide it by."""
        raise NotImplementedError

    def objective_unit(self, problem: Problem) -> Text:
        """The unit of the objective itself."""
        raise NotImplementedError

    def parameters(self, problem: Problem) -> Iterator[Parameter]:
        """The fields that the dashboard's sidebar has for this model, beside its question's."""
        yield from ()

    def remedy(self, result: Result) -> tuple[Text, dict[str, Any]] | None:
        """For a `result` without a plan: a button's label, and the changes that would give one."""
        return None

    def settings(self) -> Iterator[Text]:
        """The model's own parameters in words."""
        yield from ()

    def cautions(self, problem: Problem) -> Iterator[Text]:
        """What must be read beside any figure that this model gives."""
        yield from default_cautions(problem.defaults, self.site_figures())

    def site_figures(self) -> Iterator[SiteFigure]:
        """Those that the model takes from the data, and so from a default where that has none."""
        yield from ()

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        """The model's own figures for any plan."""
        yield from ()

    def loads(self, problem: Problem, plan: Plan) -> dict[str, float] | None:
        """What each open site receives, where that is not all the demand of its trips."""
        return self.model.loads(problem, plan)

    def overload(self, problem: Problem, plan: Plan) -> dict[str, float] | None:
        """By how much each site is over capacity; None for a model in which none can be."""
        return None

    def periods(self, problem: Problem, plan: Plan) -> Iterator[tuple[Plan, Floats]]:
        """Each period's network and demand."""
        yield from ()

    def period_names(self, problem: Problem, tr: Language) -> list[str]:
        """As they stand inside a sentence."""
        return []

    @property
    def competitors(self) -> tuple[str, ...]:
        """The sites that the map marks as someone else's."""
        return ()

    def key_figures(self, measure: Measured, tr: Language) -> dict[str, str]:
        """The figures shown after cover and the first `metrics`: each key, with a short label."""
        return {"mean_travel": tr("Average trip"), "longest_travel": tr("Longest trip")}

    def as_data(self, measure: Measured) -> dict[str, Any]:
        """What the JSON of a plan has, beyond the keys that all models share."""
        return {}

    def shading(self, measure: Measured, tr: Language) -> Shading | None:
        """None leaves the map coloured by kind of shortfall, or else by trip."""
        if (cover := measure.cover) is None or cover.lacks:
            return None
        return Shading(f"{tr.say(self.share_legend)} (%)", cover.share)

    def count_columns(self, measure: Measured, tr: Language) -> Iterator[Attribute]:
        """What a plan has so many of, besides sites; each a column of one row."""
        yield from ()

    def place_columns(self, measure: Measured, tr: Language) -> Iterator[Attribute]:
        """The model's own columns, with a row for each place."""
        yield from ()

    def site_columns(
        self, measure: Measured, sites: Sequence[str], tr: Language
    ) -> Iterator[Attribute]:
        """The model's own columns, with a row for each of `sites`, open or not."""
        yield from ()

    def warnings(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        """What is wrong with any plan, today's too, that its headline would hide."""
        yield from ()

    def notes(self, measure: Measured) -> Iterator[Text]:
        """Like `warnings`, but for the proposal alone."""
        yield from ()

    def unmeasurable(self, measure: Measured, tr: Language) -> str | None:
        """What stands in place of a headline, for a plan that lacks something essential."""
        return None

    def greatest_share(self, plans: list[str], share: float, tr: Language) -> str:
        return tr("Cover is greatest in {plans}: {share:.1%}.", plans=plans, share=share)

    def gains_and_losses(self, **values: str) -> Text:
        """Of cover, between two plans."""
        return text("{gain} {who} gain cover, and {lose} lose it.", **values)

    def toggled(self, plan: Plan, site: str, level: int | None = None) -> Plan:
        """The plan after a click on `site`, on a map of one `level` or of all."""
        return plan.without(site) if site in plan.open else Plan.of((*plan.open, site))

    def objects_to(self, plan: Plan, site: str) -> bool:
        """Whether a rule about this one site forbids what the plan does there."""
        model, size = self.model, plan.sizes.get(site, 0)
        against = model.forbidden if size else model.required
        return site in against or model.pins.get(site, size) != size

    def keeping(self, plan: Plan, sites: Iterable[str]) -> M:
        """A copy of the model whose rules hold these sites as the plan has them."""
        decided, sizes = set(sites), plan.sizes
        free = self.model.releasing(*decided).forbidding(*decided - set(sizes))
        return free.pinning(free.pins | {site: sizes[site] for site in decided & set(sizes)})


@cache
def presenter_class(kind: type[M], *, with_overrides: bool = True) -> type[Presenter[M]]:
    """`with_overrides` heeds a model that words itself, as release 0.1 had models do."""
    own = overrides_in(kind) if with_overrides else {}
    parts = [_registered[one] for one in kind.__mro__ if one in _registered]
    return type(f"{kind.__name__}Presenter", (*parts, Presenter), {"kind": kind, **own})


def presenter_of(model: M) -> Presenter[M]:
    return presenter_class(type(model))(model)


def usual_model(kind: type[M], problem: Problem, sites: int, **given: Any) -> M:
    """A model for about so many `sites`, with usual values for the fields that are not `given`."""
    return kind.parse(presenter_class(kind).usual(problem, sites) | given)


def decided_model(
    kind: type[M], problem: Problem, sites: int, decision: Decision, **given: Any
) -> M:
    """The usual model for a decision. Its usual values suit the number of sites that results."""
    model = decision.applied_to(usual_model(kind, problem, sites, **given), problem)
    if kind.plan_kind != "sites" or model.site_count is None:
        return model
    return decision.applied_to(usual_model(kind, problem, model.site_count, **given), problem)
