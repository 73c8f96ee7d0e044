"""Names of release 0.1 that have moved, so that programs written against it keep working.

Nothing in facloc uses them. Those that every model had are in models/released_names.py.
"""

import importlib
import pkgutil
import sys
from collections.abc import Callable, Sequence
from functools import partial, wraps
from importlib.machinery import ModuleSpec, PathFinder
from operator import attrgetter
from types import ModuleType
from typing import Any

from facloc.models.solving.site_limits import SiteLimits

_MEDIAN = (
    "branch_and_bound dual_ascent incumbent instance lagrangean node options reach rough_plan "
    "rounding sampling scoring subproblem substitution three_phase"
)
_FLEET = "approximate_cube deployment erlang exact_cube local_search models programme queueing"
# All names are within `facloc`.
MODULES = {
    "models.dynamic.outlook": "models.dynamic.forecast",
    "models.hierarchical.room": "models.hierarchical.level_counts",
    "models.highs": "models.solving.programme",
    "models.minisum.purse": "models.minisum.budget_limit",
    "models.probabilistic": "models.fleet",
    "models.probabilistic.fleet": "models.fleet.base",
    "models.site_rules": "released",
    "regions.own.draft": "regions.own.builder",
    "studies.shelf": "studies.blobs",
    "ui.data.own.bench": "ui.data.own.uploads",
    "ui.desk": "ui.session",
    **{f"models.{one}": f"models.solving.{one}" for one in ("kernel", "knapsack", "unreachable")},
    **{f"models.minisum.{one}": f"models.solving.median.{one}" for one in _MEDIAN.split()},
    **{f"models.probabilistic.{one}": f"models.fleet.{one}" for one in _FLEET.split()},
    **{
        f"models.covering.{one}": f"models.solving.cover.{one}"
        for one in ("reduction", "siting", "weighting")
    },
}
# By today's module: an old name, and its new one there or, with a colon, in another module.
NAMES = {
    "analysis.capacity": {"Allocation": "BedAllocation"},
    "analysis.robustness": {"Doubt": "Uncertainty", "shaken": "perturbed"},
    "analysis.sensitivity": {"Trial": "SensitivityPoint"},
    "intake.formats.cells": {
        one: f"intake.formats.encodings:{one}" for one in ("code_page", "decode", "read_text")
    },
    "intake.meanings": {"Role": "FileRole"},
    "intake.schema": {"Column": "ColumnSpec"},
    "intake.travel.headers": {"is_time": "intake.travel.units:is_time"},
    "models.base": {"Reading": "models.released_names:Reading"},
    "models.capacitated.flows": {"incidence": "models.capacitated.programme:incidence"},
    "models.capacitated.network": {"Network": "FlowNetwork"},
    "models.covering.exact": {"max_cover": "models.covering.most:max_cover"},
    "models.covering.models": {"usual_radius": "models.presenters:usual_radius"},
    "models.dynamic.forecast": {"Outlook": "Forecast", "outlook": "forecast"},
    "models.dynamic.scheduled": {"usual_site_cost": "models.dynamic.presenters:usual_site_cost"},
    "models.minisum.budget_limit": {"Purse": "BudgetLimit"},
    "network.graph": {"Network": "RoadNetwork"},
    "network.sphere": {"in_space": "core.straight_travel:in_space"},
    "present.maps.scenes": {"Atlas": "SceneBuilder"},
    "present.maps.svg": {"Plate": "SvgMap"},
    "present.plan_tables": {"statuses": "analysis.columns:statuses"},
    "present.methods": {"Contest": "MethodComparison"},
    "regions.build": {"has_inner_trips": "regions.inner_trips:has_inner_trips"},
    "regions.own.builder": {"Draft": "RegionBuilder", "Unit": "UnitRow"},
    "regions.own.facilities": {
        "clashing": "regions.own.site_rows:clashing",
        "incomplete_columns": "regions.own.figures:incomplete_columns",
    },
    "regions.own.reading": {"Reading": "TableReader"},
    "regions.travel": {"Ground": "TravelInputs", "Travel": "Matrices"},
    "studies.access": {"Role": "AccessLevel"},
    "studies.blobs": {"Shelf": "BlobStore"},
    "studies.outcome": {"Footing": "Dataset"},
    "studies.sweep.work": {"Job": "GridPoint"},
    "studies.tasks": {"Shake": "CheckRobustness"},
    "ui.data.own.uploads": {"Bench": "Uploads"},
    "ui.session": {"Desk": "released:desk"},
}
# By module: a class, its old attribute and the new one.
ATTRIBUTES = {
    "present.comparison": ("Comparison", "footing", "dataset"),
    "studies.outcome": ("Outcome", "footing", "dataset"),
    "studies.store": ("Store", "shelf", "blobs"),
}
# By module: a class and its method, an old keyword and the new one.
KEYWORDS = {
    "models.solving.programme": ("Programme", "columns", "whole", "integer"),
    "studies.outcome": ("Outcome", "__init__", "footing", "dataset"),
}


def desk(store: Any, jobs: Any, *values: Any, **named: Any) -> Any:
    session = pkgutil.resolve_name("facloc.ui.session:Session")
    return session(store, jobs, pkgutil.resolve_name("facloc.ui.pages:QUESTIONS"), *values, **named)


def worthiest(rules: Any, worth: Any, least: int, most: int) -> Any:
    return _limits(rules, least, most).worthiest(worth)


def site_columns(programme: Any, rules: Any, cost: Any, least: int = 1, most: Any = 1e30) -> Any:
    return _limits(rules, least, most).add_to(programme, cost)


def _limits(rules: Any, least: int, most: int) -> Any:
    sizes = {"low": 1 * rules.required, "high": 0 * rules.required + 1, "today": 1 * rules.existing}
    return SiteLimits(**sizes, least=least, most=most, kept=rules.kept)


class _Finder:
    """Imports a moved module under its old name, and gives modules their old names back."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> Any:
        own = name.removeprefix("facloc.") if name.startswith("facloc.") else None
        if own in MODULES:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        if own not in NAMES | ATTRIBUTES | KEYWORDS:
            return None
        spec: Any = PathFinder.find_spec(name, path)
        spec.loader.exec_module = partial(_with_old_names, spec.loader.exec_module, own)
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        moved = MODULES[module.__name__.removeprefix("facloc.")]
        sys.modules[module.__name__] = importlib.import_module(f"facloc.{moved}")


def _with_old_names(run: Callable[[ModuleType], None], own: str, module: ModuleType) -> None:
    def renamed(name: str) -> Any:
        if (new := NAMES.get(own, {}).get(name)) is None:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        return pkgutil.resolve_name(f"facloc.{new}") if ":" in new else getattr(module, new)

    run(module)
    vars(module)["__getattr__"] = renamed
    if own in ATTRIBUTES:
        kind, old, new = ATTRIBUTES[own]
        setattr(getattr(module, kind), old, property(attrgetter(new)))
    if own in KEYWORDS:
        kind, name, old, new = KEYWORDS[own]
        method = getattr(getattr(module, kind), name)

        @wraps(method)
        def call(*values: Any, **named: Any) -> Any:
            return method(*values, **{new if key == old else key: x for key, x in named.items()})

        setattr(getattr(module, kind), name, call)


sys.meta_path.insert(0, _Finder())
