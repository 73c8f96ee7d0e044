"""The choice among the built-in cases, Brazil's states and the planner's own regions."""

from collections.abc import Callable

from facloc.core.region import Region
from facloc.regions.cases import (
    built_in_name,
    built_in_titles,
    case_titles,
    in_the_unit_of,
    load_region,
)
from facloc.regions.services import known_services
from facloc.ui.controls import select, switch
from facloc.ui.session import Session


def region_picker(session: Session, current: Region, then: Callable[[Region], object]) -> None:
    """The service and a chosen unit of travel go along to any region that has them."""
    tr, chosen = session.tr, built_in_name(current) or ""
    labels = {name: tr.pick(title) for name, title in built_in_titles().items()}
    left = {
        key: tr("{title} (your data)", title=tr.pick(title))
        for key, title in session.regions_left().items()
        if key != current.digest
    }
    labels = left | labels
    service = current.service.name if chosen and current.service else ""
    if not chosen:
        title = tr.pick(current.about.title)
        is_taken = title in labels.values() or current.service is not None
        labels = {
            "": tr("{title} (the study's own data)", title=title) if is_taken else title
        } | labels

    def load(name: str, service: str) -> None:
        region = load_region(name, service=None if name in case_titles() else service or None)
        then(in_the_unit_of(current, region))

    select(
        session,
        tr("Region"),
        labels,
        key=f"region-{current.digest[:8]}",
        value=chosen,
        then=lambda name: session.return_to(name) if name in left else load(name, service),
        help=tr("A worked case, any Brazilian state, or all Brazil. Type to search."),
    )
    if chosen and chosen not in case_titles():
        services = {name: tr.pick(one.label) for name, one in known_services().items()}
        select(
            session,
            tr("Service"),
            {"": tr("None: start from nothing")} | services,
            key=f"service-{current.digest[:8]}",
            value=service,
            then=lambda name: load(chosen, name),
            help=tr("Brings today's sites and their supply, and a demand that fits."),
        )


def unit_switch(session: Session, current: Region, then: Callable[[Region], object]) -> None:
    tr = session.tr
    if len(current.travel_units) > 1:
        switch(
            session,
            tr("Travel in"),
            {"km": tr("Kilometres"), "min": tr("Minutes")},
            key=f"travel-unit-{current.digest[:8]}",
            value=current.roads.unit,
            then=lambda unit: then(current.in_unit(unit)),
            width="stretch",
        )
