"""Words for plans whose sites have levels."""

from facloc.analysis.measure import Measure
from facloc.core.problem import Problem
from facloc.core.text import Language
from facloc.models.base import Model
from facloc.models.level_names import level_name

__all__ = ["cover_labels", "level_name", "level_names", "top_name"]


def top_name(problem: Problem, model: Model, tr: Language) -> str:
    return level_name(problem, model.top_level, tr, top=model.top_level)


# As functions, for the pages.
level_names, cover_labels = Measure.level_names, Measure.cover_labels
