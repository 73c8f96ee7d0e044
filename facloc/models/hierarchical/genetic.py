"""A genetic algorithm, after Boffey, Yates and Galvão (2003). It gives no bound."""

import numpy as np

from facloc.core.arrays import Positions
from facloc.models.hierarchical.best import Best, method
from facloc.models.hierarchical.instance import LEVELS

POPULATION, MUTATIONS = 60, 2
CHILDREN_WITHOUT_GAIN_PER_SITE = 30


@method
def genetic(best: Best) -> None:
    """A chromosome is every site's level. Each new child that beats the worst takes its place."""
    best.phase, rng, shape = "genetic", best.rng, best.data.allowed.shape
    members = [best.solution.copy()]
    while len(members) < POPULATION and not best.search.is_over():
        members.append(best.within_moves(best.cheapest(rng.random(shape))))
    costs = np.array([best.offer(member) for member in members])
    stalled = 0
    while stalled < CHILDREN_WITHOUT_GAIN_PER_SITE * shape[0] and not best.search.is_over():
        tournaments = rng.integers(len(members), size=(2, 2))
        child = _child(best, *(members[min(pair, key=costs.__getitem__)] for pair in tournaments))
        record = best.cost
        cost = best.offer(child)
        stalled = 0 if cost < record else stalled + 1
        if cost < costs.max() and cost not in costs:
            members[costs.argmax()], costs[costs.argmax()] = child, cost
    best.end_phase()


def _child(best: Best, mother: Positions, father: Positions) -> Positions:
    """Uniform crossover, mended to the counts with the least change; then a mutation or two."""
    rng, allowed = best.rng, best.data.allowed
    wanted = np.where(rng.random(len(mother)) < 0.5, mother, father)
    levels = np.arange(LEVELS)
    foreign = (levels != mother[:, np.newaxis]) & (levels != father[:, np.newaxis])
    value = (levels != wanted[:, np.newaxis]) + 4 * foreign + rng.random(allowed.shape) / 2
    child = best.cheapest(value, start=mother)
    for _ in range(rng.integers(MUTATIONS + 1)):
        # By level first, so that the few high units mutate as often as the many low ones.
        site = rng.choice(np.flatnonzero(child == rng.choice(np.flatnonzero(best.data.counts))))
        other = rng.integers(len(child))
        if allowed[site, child[other]] and allowed[other, child[site]]:
            child[[site, other]] = child[[other, site]]
    return child
