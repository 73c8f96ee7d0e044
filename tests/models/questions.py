"""Seeded random questions for every model and rule, each with its answer by enumeration."""

import itertools
import zlib
from functools import cached_property

import numpy as np

from facloc.models.registry import MODELS
from facloc.models.rules import RULES
from tests.models.enumeration import (
    allowed_plans,
    inside_borders,
)
from tests.models.model_draws import ORACLES
from tests.models.rule_draws import DRAWS, NEEDS, conditions_of
from tests.oracles import KINDS, random_problem

SHAPES = (*KINDS, "plane")


class Draw:
    """A random problem, and random values that suit it."""

    def __init__(self, rng, name, shape):
        self.rng, self.kind, oracle = rng, MODELS[name], ORACLES[name]
        self.count = self.integer(*oracle.sites)
        is_square = shape == "plane" or name == "local-availability"
        places = self.count if is_square else self.integer(1, oracle.most_places)
        made = random_problem(rng, shape, places, self.count)
        # Ids out of order show a solver that takes a position in the view for one in the data.
        ids = tuple(map(str, rng.permutation(self.count)))
        between = made.travel if is_square else random_problem(rng, shape, *[self.count] * 2).travel
        self.problem = made.replace(
            site_ids=ids,
            place_ids=ids if is_square else tuple(f"p{row}" for row in rng.permutation(places)),
            existing=[ids[int(site)] for site in made.existing],
            site_travel=np.where(np.eye(self.count), 0, between),
        )
        self.problem = self.problem.replace(**oracle.data(self))
        self.problem = self.problem.replace(**self._columns(is_square))

    def _columns(self, is_square):
        """Two groupings that cross, and a value that some sites lack."""
        rng, places = self.rng.spawn(1)[0], len(self.problem.place_ids)
        zones, wards = rng.choice(["N", "S"], self.count), rng.choice([*"abc"], self.count)
        by_site = {"zone": zones, "ward": wards}
        by_place = {name: rng.choice(labels, places) for name, labels in by_site.items()}
        size = rng.choice([np.nan, 1, 2, 3, 4, 5], self.count)
        groups = by_site if is_square else by_place
        return {"groups": groups, "site_groups": by_site, "site_values": {"size": size}}

    def integer(self, least, most):
        return int(self.rng.integers(least, most + 1))

    def one_of(self, *values):
        return values[self.rng.integers(len(values))]

    def sometimes(self, **values):
        return {name: value for name, value in values.items() if self.rng.random() < 0.3}

    def sites(self, least, most):
        return self.rng.permutation(self.problem.site_ids)[: self.integer(least, most)].tolist()

    def by_site(self, least, most):
        return {site: self.integer(least, most) for site in self.sites(1, 1)}

    def p(self, least=1):
        """Most often about half the sites, where the rules leave a choice."""
        return (self.integer(least, self.count) + self.integer(least, self.count)) // 2

    def trip(self, least=0.3, most=0.9):
        """Often exactly the length of some trip."""
        trips, share = self.problem.travel, self.rng.uniform(least, most)
        trips = trips[np.isfinite(trips)] if np.isfinite(trips).any() else [1]
        return float(np.quantile(trips, share, method=self.one_of("linear", "lower")))

    def cost(self):
        return float(self.rng.choice(self.problem.fixed_cost))


def _counts_sites(rule):
    if rule.name != "sites_per_group":
        return rule.name == "open-among"
    return bool(rule.at_least) or rule.at_most is not None


class Question:
    """A model and a problem of that `shape`, under these `conditions`."""

    def __init__(self, name, seed, shape, conditions):
        rng = np.random.default_rng([zlib.crc32(name.encode()), seed])
        self.label = f"Question({name!r}, {seed}, {shape!r}, {conditions})"
        self.oracle, self.shape, draw = ORACLES[name], shape, Draw(rng, name, shape)
        self.needs = {NEEDS[one] for one in conditions if one in NEEDS}
        self.problem, plain = draw.problem, draw.kind(**self.oracle.fields(draw))
        if "priority" in conditions:
            self.problem = self.problem.replace(
                priority=rng.uniform(0.2, 5, len(draw.problem.demand))
            )
        drawn = {one: DRAWS[one](draw, plain) for one in conditions if one != "priority"}
        fields = {one: x for one, x in drawn.items() if one in draw.kind.model_fields}
        rules = [rule for one, rule in drawn.items() if one not in fields]
        if not any(_counts_sites(rule) for rule in rules):
            self.needs.discard("quotas")
        self.model = plain.replace(**fields, rules=rules)
        rules += [RULES[one](fields.pop(one)) for one in RULES if one in fields]
        self.with_rules_as_values = plain.replace(**fields, rules=rules)
        self.ruled = inside_borders(self.problem, self.model)
        self.kind = self.oracle.plans(self.ruled, self.model)

    def __repr__(self):
        return f"{self.label}: {self.model!r}"

    def value(self, plan):
        return self.oracle.objective(self.ruled, self.model, plan)

    @cached_property
    def values(self):
        """The objective of each plan that keeps the rules and answers the question."""
        pairs = ((plan, self.value(plan)) for plan in allowed_plans(self.kind))
        return {plan: value for plan, value in pairs if value is not None}

    @cached_property
    def rivals(self):
        """The plans to choose from: without `p`, a backup cover has the fewest sites."""
        if self.model.name != "backup-cover":
            return self.values
        fewest = min(map(len, self.values), default=0)
        return {plan: value for plan, value in self.values.items() if len(plan) == fewest}

    @cached_property
    def best(self):
        """None if there is no plan."""
        return self.oracle.best(self.rivals.values(), default=None)


def questions(name, first_seed=0):
    """Without end: one with no rule, one with each rule alone, and then with several, by turns."""
    conditions = conditions_of(name)
    supported = set().union(*map(MODELS[name].supports, MODELS[name].methods()))
    usable = [one for one in conditions if one not in NEEDS or NEEDS[one] in supported]
    alone = itertools.cycle([[], *([one] for one in conditions)])
    for seed in itertools.count(first_seed):
        rng = np.random.default_rng(seed)
        several = rng.permutation(usable)[: rng.integers(2, 5)].tolist()
        shape = SHAPES[(seed // 2 + seed // 16) % len(SHAPES)]
        yield Question(name, seed, shape, several if seed % 2 else next(alone))
