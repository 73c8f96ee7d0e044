"""Which page asks which models' question. Each family has the page of its name."""

from facloc.core.assumptions import Assumptions
from facloc.core.region import Region
from facloc.models.base import Model
from facloc.models.fleet.base import Fleet
from facloc.models.presenter import usual_model
from facloc.models.registry import FAMILIES
from facloc.regions.build import problem_for
from facloc.regions.cases import case_titles, load_region

USUAL_BUSY_SHARE = 0.35
_CASES_PAGES = _SITES, _LEVELS, _VEHICLES = "locate", "levels", "ambulances"


def page_of(model: Model) -> str:
    return next(page for page, models in FAMILIES.items() if type(model) in models)


def is_case(region: Region) -> bool:
    cases = (name for name, title in case_titles().items() if title == region.about.title)
    return any(load_region(name).digest == region.digest for name in cases)


def worked_example(region: Region, page: str) -> tuple[Model, Assumptions]:
    """The question with which a page opens on that region."""
    kind, problem = _first_model(region, page), problem_for(region, Assumptions())
    model = usual_model(kind, problem, region.usual_site_count)
    if isinstance(model, Fleet) and model.load(problem) >= model.p:  # people, then, not calls
        return model, Assumptions(calls_an_hour=round(USUAL_BUSY_SHARE * model.p, 1))
    return model, Assumptions()


def _first_model(region: Region, page: str) -> type[Model]:
    """That of the `page`, except that a built-in case has its own among the cases' questions."""
    if page not in FAMILIES or (page in _CASES_PAGES and is_case(region)):
        page = _VEHICLES if region.units.vehicles else _LEVELS if region.has_levels else _SITES
    return FAMILIES[page][0]
