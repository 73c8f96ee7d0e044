"""One way to group a problem's places and sites, in positions."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from facloc.core.arrays import Positions
from facloc.core.errors import InputError
from facloc.core.problem import NO_GROUP, Problem
from facloc.core.problem_arguments import at_sites
from facloc.core.text import text

MARK_VALUES = text(
    "To judge sites or give priority by a column of your file, choose it as “Values” in “Use your "
    "own data”, under “More columns and options”."
)
HOW_TO_GIVE_VALUES = text(
    "A file's column must be marked as a value: --column places.values=HEADER, or column= in "
    "Python. A problem made from a matrix takes site_values."
).on_page(MARK_VALUES)


@dataclass(frozen=True, eq=False)
class Grouping:
    """Each place's and site's position in the sorted `labels`; −1 for one with no label."""

    problem: Problem
    column: str
    labels: tuple[str, ...]
    of_places: Positions
    of_sites: Positions

    @classmethod
    def of(cls, problem: Problem, column: str) -> "Grouping":
        """A site with no label of its own has that of the place with the same id."""
        shared = at_sites(problem.groups, problem.place_ids, problem.site_ids, NO_GROUP)
        by_site = shared | dict(problem.site_groups)
        if column not in by_site:
            remedy = text("Give the problem its groups and site_groups first.")
            if by_site:
                remedy = text("Choose from: {known}.", known=list(by_site))
            raise InputError(
                text(
                    "The sites have no group called {name}. {remedy}",
                    name=column,
                    remedy=remedy.on_page(text("Remove that rule.")),
                )
            )
        sites = by_site[column]
        places = problem.groups.get(column, (NO_GROUP,) * len(problem.place_ids))
        labels = tuple(sorted({*places, *sites} - {NO_GROUP}))
        code = {label: position for position, label in enumerate(labels)}
        of_places, of_sites = (
            np.array([code.get(label, -1) for label in one], dtype=np.int64)
            for one in (places, sites)
        )
        return cls(problem, column, labels, of_places, of_sites)

    def require_labels(self) -> None:
        """Refuse to guess the group of a place with people, or of one of today's sites."""
        problem = self.problem
        rows = np.flatnonzero((self.of_places < 0) & (problem.demand > 0))
        today = problem.site_positions(problem.existing)
        names = [problem.place_names[row] for row in rows]
        names += [problem.site_names[site] for site in today[self.of_sites[today] < 0]]
        if names:
            raise InputError(
                text(
                    "“{group}” is blank for {names}. Fill it in, or choose another group.",
                    group=problem.label_of(self.column),
                    names=dict.fromkeys(names).keys(),
                )
            )

    def require_known(self, labels: Iterable[str]) -> None:
        if unknown := [label for label in labels if label not in self.labels]:
            raise InputError(
                text(
                    "“{group}” has no {unknown}. Choose from: {known}.",
                    group=self.problem.label_of(self.column),
                    unknown=unknown,
                    known=self.labels,
                )
            )


def place_labels(problem: Problem, column: str) -> tuple[str, ...]:
    """Each place's label in a group that the planner named."""
    if column not in problem.groups:
        remedy = text("Give the problem its groups first.")
        if problem.groups:
            remedy = text("Choose from: {known}.", known=list(problem.groups))
        raise InputError(
            text(
                "There is no group of places called {name}. {remedy}",
                name=str(column),
                remedy=remedy,
            )
        )
    return problem.groups[column]
