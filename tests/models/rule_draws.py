"""How to draw each rule for a question."""

from facloc import Eligible, MinLoad, SitesPerGroup, WithinGroup
from facloc.models.registry import MODELS
from facloc.models.rules import RULES
from tests.models.enumeration import (
    spent,
)
from tests.models.model_draws import PERIODS
from tests.models.own_rules import OWN_RULES, AlwaysOpen, OnlyAmong, OpenAmong


def _budget(draw, model):
    """Often exactly what some plan costs."""
    some = [site for site in range(draw.count) if draw.rng.random() < 0.5]
    return spent(draw.problem, model, some) * draw.one_of(1, 1, 0.8)


def _quota(draw, model):
    least = draw.integer(0, 2)
    return OpenAmong(draw.sites(2, 4), least, least + draw.integer(0, 1))


def _per_group(draw, model):
    column, least = draw.one_of("zone", "ward"), draw.one_of(0, 1, 1, 2)
    most, label = least + draw.integer(0, 2), draw.problem.site_groups[column][0]
    limits = draw.one_of(
        (least, most), (least, None), (0, most or 1), ({label: least}, {label: most})
    )
    return SitesPerGroup(column, *limits, level=draw.integer(1, model.top_level))


def _least_load(draw, model):
    """Often exactly the demand of some place."""
    demand = draw.problem.demand
    return MinLoad(
        draw.one_of(draw.rng.choice(demand), demand.sum() * draw.rng.uniform(0.05, 0.4)) or 1
    )


# By a rule's name: a value for its field or, where models have no such field, the rule itself.
DRAWS = {
    "required": lambda draw, model: draw.sites(1, 2),
    "forbidden": lambda draw, model: draw.sites(1, 2),
    "max_moves": lambda draw, model: draw.integer(0, max(1, len(draw.problem.existing) - 1)),
    "longest_trip": lambda draw, model: draw.trip(0.6, 0.9),
    "budget": _budget,
    "site_levels": lambda draw, model: draw.by_site(1, model.top_level),
    "fixed_levels": lambda draw, model: [draw.integer(1, model.top_level)],
    "upgrade_only": lambda draw, model: True,
    "site_vehicles": lambda draw, model: draw.by_site(0, 2),
    "site_units": lambda draw, model: draw.by_site(0, 2),
    "todays_bases_only": lambda draw, model: True,
    "open_from": lambda draw, model: draw.by_site(1, PERIODS),
    "closed_from": lambda draw, model: draw.by_site(1, PERIODS),
    "max_changes": lambda draw, model: draw.integer(1, 3),
    "within_group": lambda draw, model: WithinGroup(draw.one_of("zone", "zone", "ward")),
    "sites_per_group": _per_group,
    "eligible": lambda draw, model: Eligible("size", draw.integer(1, 3), draw.one_of(None, 4)),
    "min_load": _least_load,
    "only-among": lambda draw, model: OnlyAmong(draw.sites(draw.count * 2 // 3, draw.count)),
    "always-open": lambda draw, model: AlwaysOpen(draw.sites(1, 2)),
    "open-among": _quota,
}
# What a method must declare in `supports` to be given each of these.
NEEDS = {"open-among": "quotas", "priority": "priority", "min_load": "least load"}
NEEDS |= {"sites_per_group": "quotas"}


def conditions_of(name):
    """The names of the rules that the model takes, and priority."""
    own = [rule for rule in DRAWS if rule in MODELS[name].model_fields]
    return list(dict.fromkeys([*RULES, *own, *OWN_RULES, "priority"]))
