"""The built-in cases."""

import os
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path

from facloc.core.assumptions import Assumptions, Priority
from facloc.core.defaults import default_cautions
from facloc.core.errors import InputError
from facloc.core.need import TypedNeed
from facloc.core.problem import Problem
from facloc.core.region import Region, Words
from facloc.core.resources import GEO_DATA
from facloc.core.text import ENGLISH, text
from facloc.intake.folder import DESCRIPTION, read_description, read_region
from facloc.regions.priority import priority_from, priority_sentences
from facloc.regions.services import known_services, with_service
from facloc.regions.states import BRAZIL, STATES, load_state, state_title

DEFAULT_CASE = "espirito-santo"


def case_names() -> list[str]:
    return sorted(path.parent.name for path in GEO_DATA.glob(f"*/{DESCRIPTION}"))


@cache
def case_titles() -> dict[str, Words]:
    return {name: read_description(GEO_DATA / name).about.title for name in case_names()}


def built_in_titles() -> dict[str, Words]:
    """The cases, the states and Brazil."""
    return case_titles() | {code: state_title(code) for code in (*STATES, BRAZIL)}


@lru_cache(maxsize=8)
def built_in_name(region: Region) -> str | None:
    """Which case or state this is, with whatever service and unit of travel; None if it differs."""
    region = region.without_plots
    service = region.service.name if region.service else None
    described, unit = known_services().get(service or ""), region.roads.unit
    for name, title in built_in_titles().items():
        if (described.title_in(title) if described else title) == region.about.title:
            known = load_region(name, service=service if described else None)
            if unit in known.travel_units and known.in_unit(unit).digest == region.digest:
                return name
    return None


def in_the_unit_of(current: Region, region: Region) -> Region:
    """`region`, in the unit of travel that was chosen for a built-in `current`, if it has that."""
    name, unit = built_in_name(current), current.roads.unit
    was_chosen = name is not None and unit != load_region(name).roads.unit
    return region.in_unit(unit) if was_chosen and unit in region.travel_units else region


def load_region(case: str | os.PathLike[str], *, service: str | None = None) -> Region:
    """A built-in case by name, a folder laid out like one, or a state by its abbreviation."""
    if service is not None:
        if isinstance(case, str) and case.upper() in {*STATES, BRAZIL}:
            return state_with(case.upper(), str(service))
        raise InputError(
            text("Services are known for Brazil's states. Choose a state, such as BA, or BR.")
        )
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


@lru_cache(maxsize=8)
def state_with(state: str, service: str | None) -> Region:
    """A state by any of its spellings, with today's units of a service if one is named."""
    region = load_state(state)
    return region if service is None else with_service(region, service)


@cache
def _built_in(name: str) -> Region:
    return read_region(GEO_DATA / name)


def load_case(
    case: str | os.PathLike[str],
    *,
    service: str | None = None,
    demand: str | None = None,
    travel_unit: str | None = None,
    priority: str | None = None,
    priority_strength: float | None = None,
    need: TypedNeed = None,
) -> Problem:
    """The problem of a built-in case or a Brazilian state, with its geometry and travel.

    Args:
        case: A name such as "espirito-santo", a state's code such as "BA" ("BR" is all Brazil),
            or a folder laid out like a case.
        service: For a state, whose sites are today's: "neonatal-icu", "adult-icu", "hospital",
            "dialysis", "oncology", "radiotherapy", "inss", or "perinatal" for three levels.
            The first three count the SUS share; add "-all" for all providers.
        demand: Which of its columns of demand counts; by default the service's, or the first.
        travel_unit: "km" or "min"; by default km.
        priority: A column of the places, such as "poverty" or "private_plan" (its lack), whose
            neediest count for more in the objective. "low:NAME" puts the lowest values first.
        priority_strength: A person in the neediest place counts 1 + this; by default 2.
        need: Makes the demand a need: "usual" for the service's, `{"births": 0.004}` for columns
            and their rates, or a `Need`, which can also take a share.

    Example:
        >>> facloc.load_case("espirito-santo", demand="aged_60")
        Problem(78 places, 78 sites, 27 existing)
    """
    region = load_region(case, service=service)
    region = region.in_unit(travel_unit or region.roads.unit)
    return located_problem(
        region, demand, priority=priority_from(priority, priority_strength), need=need
    )


def located_problem(
    region: Region,
    demand: str | None,
    notes: Iterable[str] = (),
    priority: Priority | None = None,
    need: TypedNeed = None,
    **defaults: float | None,
) -> Problem:
    """A problem that carries its region, and the region's cautions after these `notes`."""
    from facloc.regions.build import demand_of, problem_for  # networkx would slow `import facloc`
    from facloc.regions.need import with_need
    from facloc.regions.need_values import need_sentences
    from facloc.regions.supply import supply_sentence

    about, assumptions = region.about, Assumptions(demand=demand, priority=priority)
    assumptions = with_need(region, assumptions.replace(**defaults), need)
    if assumptions.need:
        notes = *notes, " ".join(need_sentences(region, assumptions.need, ENGLISH))
    cautions = demand_of(region, assumptions).caution, about.caution, about.today_caution
    supply = supply_sentence(region, assumptions, ENGLISH)
    notes = *notes, *filter(None, [supply, *map(ENGLISH.pick, cautions)])
    problem = problem_for(region, assumptions)
    notes = *notes, *map(str, priority_sentences(region, priority))
    notes = *notes, *map(str, default_cautions(problem.defaults, problem.defaults))
    return problem.replace(region=region, demand_name=demand, notes=notes)
