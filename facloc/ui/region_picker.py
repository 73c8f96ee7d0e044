"""The choice among the built-in cases and Brazil's states."""

from collections.abc import Callable

from facloc.core.region import Region
from facloc.regions.cases import case_titles, load_region
from facloc.regions.states import BRAZIL, STATES, state_title
from facloc.ui.controls import select
from facloc.ui.session import Session


def region_picker(session: Session, current: Region, then: Callable[[Region], object]) -> None:
    tr = session.tr
    titles = case_titles() | {code: state_title(code) for code in (*STATES, BRAZIL)}
    labels = {name: tr.pick(title) for name, title in titles.items()}
    alike = (name for name, title in titles.items() if title == current.about.title)
    chosen = next((name for name in alike if load_region(name).digest == current.digest), "")
    if not chosen:
        title = tr.pick(current.about.title)
        is_taken = title in labels.values()
        labels = {
            "": tr("{title} (the study's own data)", title=title) if is_taken else title
        } | labels
    select(
        session,
        tr("Region"),
        labels,
        key=f"region-{current.digest[:8]}",
        value=chosen,
        then=lambda name: then(load_region(name)),
        help=tr("A worked case, any Brazilian state, or all Brazil. Type to search."),
    )
