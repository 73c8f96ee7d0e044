"""HiGHS beside a local search: mostly to prove that no better solution exists."""

from facloc.models.search import Search
from facloc.models.solving.programme import Programme, Solution

# Local search finds the solutions. Strong branching and restarts cost more here than they save.
_PROOF_ONLY = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
}


def at_most(
    programme: Programme, most: int, search: Search, nodes: float, enough: float
) -> Solution:
    """For a whole objective: a solution of `most` or less, if any is found within so many `nodes`.

    One of `enough` ends the search. A bound above `most` proves that there is none.
    """
    limits = {"objective_bound": most + 0.5, "mip_max_nodes": int(min(nodes, 2**31 - 1))}
    found = programme.minimise(search, enough=min(enough, most) + 0.5, options=_PROOF_ONLY | limits)
    is_low = found.values is not None and programme.cost @ found.values <= most
    # HiGHS has passed over every dearer solution, so its bound says nothing of those.
    return Solution(found.values if is_low else None, min(found.bound, most + 1))
