"""The built-in cases."""

import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from facloc.core.assumptions import Assumptions
from facloc.core.errors import InputError
from facloc.core.problem import Problem
from facloc.core.region import Region, Words
from facloc.core.resources import GEO_DATA
from facloc.core.text import ENGLISH, text
from facloc.intake.folder import DESCRIPTION, read_description, read_region
from facloc.regions.states import BRAZIL, STATES, load_state

DEFAULT_CASE = "espirito-santo"


def case_names() -> list[str]:
    return sorted(path.parent.name for path in GEO_DATA.glob(f"*/{DESCRIPTION}"))


@cache
def case_titles() -> dict[str, Words]:
    return {name: read_description(GEO_DATA / name).about.title for name in case_names()}


def load_region(case: str | os.PathLike[str]) -> Region:
    """A built-in case by name, a folder laid out like one, or a state by its abbreviation."""
    if case in case_names():
        return _built_in(str(case))
    if os.path.isfile(Path(case) / DESCRIPTION):  # noqa: PTH113 (Path raises on odd names)
        return read_region(Path(case))
    if isinstance(case, str) and case.upper() in {*STATES, BRAZIL}:
        return load_state(case)
    raise InputError(
        text(
            "There is no case called {case}. Choose from {known}, give a state's abbreviation "
            "such as BA, or name a folder that holds a {file}.",
            case=str(case),
            known=case_names(),
            file=DESCRIPTION,
        )
    )


@cache
def _built_in(name: str) -> Region:
    return read_region(GEO_DATA / name)


def load_case(case: str | os.PathLike[str], *, demand: str | None = None) -> Problem:
    """The problem of a built-in case or a Brazilian state, with its geometry and travel in km.

    Args:
        case: A name such as "espirito-santo", a state's code such as "BA" ("BR" is all Brazil),
            or a folder laid out like a case.
        demand: Which of its columns of demand counts; by default the first.

    Example:
        >>> facloc.load_case("espirito-santo", demand="aged_60")
        Problem(78 places, 78 sites, 27 existing)
    """
    return located_problem(load_region(case), demand)


def located_problem(region: Region, demand: str | None, notes: Iterable[str] = ()) -> Problem:
    """A problem that carries its region, and the region's cautions after these `notes`."""
    from facloc.regions.build import demand_of, problem_for  # networkx would slow `import facloc`

    about, assumptions = region.about, Assumptions(demand=demand)
    cautions = demand_of(region, assumptions).caution, about.caution, about.today_caution
    notes = *notes, *map(ENGLISH.pick, filter(None, cautions))
    return problem_for(region, assumptions).replace(region=region, demand_name=demand, notes=notes)
