"""Other tools' answers to the same questions."""

import numpy as np
from scipy.sparse import eye_array

from facloc import MaxCover, Model, Problem
from facloc.models.search import Search
from facloc.models.solving.cover.most.lists import within
from facloc.models.solving.programme import Programme


def plain_max_cover(problem: Problem, model: Model, seconds: float) -> float | None:
    """Church and ReVelle's programme in HiGHS."""
    assert isinstance(model, MaxCover)
    programme, reach = Programme(), within(view := model.view(problem), model.radius)
    opened = view.add_to(programme, np.zeros(len(view.columns)))
    covered = programme.columns(-view.weight)
    programme.rows((reach, opened), (-eye_array(len(covered)), covered), at_least=0)
    found = programme.minimise(Search(time_limit=seconds)).values
    return None if found is None else model.score(problem, view.plan(found[opened] > 0))


def plain_p_center(problem: Problem, model: Model, seconds: float) -> float | None:
    """Minieka's bisection on the radius, with each set cover in HiGHS."""
    view, search = model.view(problem), Search(time_limit=seconds)
    radii, best = np.unique(view.travel), None
    while len(radii) and not search.is_over():
        programme, middle = Programme(), len(radii) // 2
        opened = view.add_to(programme, np.zeros(len(view.columns)))
        programme.rows((view.travel <= radii[middle], opened), at_least=1)
        if (found := programme.minimise(search).values) is None:
            radii = radii[middle + 1 :]
        else:
            best = model.score(problem, view.plan(found > 0))
            radii = radii[radii < best]
    return best
