"""What the models with a given number of sites share."""

from collections.abc import Iterator

from pydantic import Field

from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text
from facloc.models import site_count
from facloc.models.base import Model
from facloc.models.fields import SiteCount


class MaybeCounted(Model):
    """Exactly `p` sites open, in a model that has a `p` and is given one."""

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        yield from super().contradictions(problem)
        if self.site_count is not None:
            yield from site_count.misfits(self.view(problem), self.site_count)

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().broken_rules(problem, plan)
        if self.site_count is not None:
            yield from site_count.broken(plan, self.site_count, self.site_count)


class Counted(MaybeCounted):
    """Exactly `p` sites open."""

    p: SiteCount = Field(description="The number of sites.")
