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
