"""The paper's flow formulation of the perinatal model (equations 33 to 46), in HiGHS."""

import numpy as np
from scipy.sparse import eye_array, kron

from facloc import Perinatal, Problem
from facloc.models.hierarchical.journeys import travel_between_sites
from facloc.models.search import Search
from facloc.models.solving.programme import Programme


def flow_mip(problem: Problem, model: Perinatal, *, seconds: float) -> tuple[float, float]:
    """The objective and the bound under the directed rule.

    Each flow has a limit of its own in place of the paper's big M, which helps the baseline.
    """
    (places, sites), demand = problem.travel.shape, problem.demand
    programme = Programme()
    built = programme.columns(np.zeros((3, sites)), integer=True)
    programme.rows(*((eye_array(sites), level) for level in built), at_most=1)
    for level, count in zip(built, model.counts, strict=True):
        programme.rows((np.ones(sites), level), at_least=count, at_most=count)
    flows = []
    for level, share in enumerate((1, 1 - model.phi, model.phi)):
        flows.append(flow := programme.columns(problem.travel, upper=np.inf))
        need = share * demand
        programme.rows((kron(eye_array(places), np.ones((1, sites))), flow), at_least=need)
        limit = -kron(need[:, np.newaxis], eye_array(sites))
        offering = [(limit, higher) for higher in built[level:]]
        programme.rows((eye_array(flow.size), flow), *offering, at_most=0)
    referred = programme.columns(model.alpha * travel_between_sites(problem).dense(), upper=np.inf)
    programme.rows(
        (kron(eye_array(sites), np.ones((1, sites))), referred),
        (-model.theta * kron(np.ones((1, places)), eye_array(sites)), flows[1]),
        at_least=0,
    )
    most = model.theta * (1 - model.phi) * problem.total_demand
    arriving = kron(np.ones((1, sites)), eye_array(sites))
    programme.rows((arriving, referred), (-most * eye_array(sites), built[2]), at_most=0)
    found = programme.minimise(Search(time_limit=seconds))
    return np.inf if found.values is None else float(programme.cost @ found.values), found.bound
