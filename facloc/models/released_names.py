"""What release 0.1 had on every model, and is now elsewhere. Nothing in facloc calls these."""

import importlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from facloc.core.text import Text
from facloc.core.travel import as_travel
from facloc.models.measured import Metric


class Reading(NamedTuple):
    """A `Metric` without its key."""

    label: Text
    value: float | None
    kind: Any
    more_is_better: bool


class _OnPresenter:
    """Stands for the presenter's attribute of this `name`."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, model: Any, kind: type) -> Any:
        presenters = importlib.import_module("facloc.models.presenter")  # it imports the models
        presenter = presenters.presenter_class(kind, with_overrides=False)
        return getattr(presenter if model is None else presenter(model), self.name)


class ReleasedNames:
    if not TYPE_CHECKING:  # so that mypy refuses them in facloc's own code
        title: ClassVar = _OnPresenter("title")
        subject: ClassVar = _OnPresenter("subject")
        lead_figure: ClassVar = _OnPresenter("lead_figure")
        share_label: ClassVar = _OnPresenter("share_label")
        usual_case: ClassVar = _OnPresenter("usual_case")
        usual_slack: ClassVar = _OnPresenter("usual_slack")
        quick: ClassVar = _OnPresenter("quick")
        usual = _OnPresenter("usual")
        yardstick = _OnPresenter("objective_scale")
        objective_unit = _OnPresenter("objective_unit")
        settings = _OnPresenter("settings")
        cautions = _OnPresenter("cautions")
        warnings = _OnPresenter("warnings")
        toggled = _OnPresenter("toggled")
        objects_to = _OnPresenter("objects_to")
        keeping = _OnPresenter("keeping")
        outlook = property(lambda model: model.forecast)
        purse = property(lambda model: model.budget_limit)

        def __init_subclass__(cls, **options: Any) -> None:
            """A model that defines its own `travel` is still measured by it."""
            super().__init_subclass__(**options)
            if "travel" in vars(cls) and "routes" not in vars(cls):
                cls.routes = lambda model, problem: as_travel(model.travel(problem))

        def readings(self, problem: Any, plan: Any) -> Iterator[Reading]:
            metrics = _OnPresenter("metrics").__get__(self, type(self))
            return (Reading(*metric[:4]) for metric in metrics(problem, plan))

        def site_range(self, problem: Any) -> tuple[int, int]:
            return (view := self.view(problem)).least, view.most

        def fewest_kept(self, problem: Any) -> int:
            return max(0, len(problem.existing) - self.view(problem).moves)

        def vehicle_range(self, problem: Any) -> Any:
            view = self.view(problem)
            return tuple(one[view.columns.argsort()] for one in (view.low, view.high, view.today))

        def level_range(self, problem: Any) -> Any:
            return self.vehicle_range(problem)[:2]

        def sizes_astray(self, problem: Any, sizes: Any, *_: Any) -> Any:
            return self.sizes_out_of_bounds(problem, sizes)


def overrides_in(kind: type) -> dict[str, Any]:
    """Those that a model defines itself, as attributes for its presenter."""
    found: dict[str, Any] = {}
    for old, moved in vars(ReleasedNames).items():
        owner = next((one for one in kind.__mro__ if old in vars(one)), ReleasedNames)
        if isinstance(moved, _OnPresenter) and owner is not ReleasedNames:
            value = getattr(kind, old)
            is_method = callable(vars(owner)[old])
            by_model = property(lambda own, old=old: getattr(own.model, old))  # type: ignore[misc]
            found[moved.name] = by_model if is_method else value
    if kind.readings is not ReleasedNames.readings:  # type: ignore[attr-defined]
        found["metrics"] = lambda own, *asked: (Metric(*one) for one in own.model.readings(*asked))
    return found
