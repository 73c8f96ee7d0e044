"""The pieces of the comparison page."""

import streamlit as st

from facloc.analysis.change import Change
from facloc.present import comparison_detail, premises, wording
from facloc.present.charts import distribution_chart
from facloc.present.comparison import MOST_SCENARIOS, Comparison, Entry
from facloc.studies.outcome import Outcome
from facloc.ui import maps, result, show, waiting
from facloc.ui.controls import bound, choice, decimal_choice, open_tab
from facloc.ui.session import Session

_UNSAVED = 0  # no saved scenario has this id


def chosen_comparison(session: Session) -> Comparison | None:
    """Asks in the sidebar what to compare: at first, the latest scenarios."""
    tr, on_offer = session.tr, _on_offer(session)
    if not on_offer:
        return None
    names = {key: outcome.scenario.name for key, outcome in on_offer.items()}
    with st.sidebar:
        keys = _chosen(session, on_offer)
        bound(
            session,
            st.multiselect,
            tr("Scenarios (up to {most})", most=MOST_SCENARIOS),
            key=f"compared-{hash(tuple(names.items()))}",
            value=keys,
            then=lambda chosen: session.choices.update(compared=(list(names), chosen)),
            options=list(names),
            format_func=names.__getitem__,
            placeholder=tr("Choose scenarios"),
            select_all=False,
        )
        outcomes, basis = [on_offer[key] for key in keys], 0
        if not all(one.is_measured_like(outcomes[0]) for one in outcomes):
            label = tr("Measure all on the data and assumptions of")
            basis = keys.index(choice(session, label, "basis", {key: names[key] for key in keys}))
        label = tr("A trip is short within ({unit})", unit=session.dataset.problem.travel_unit)
        read_threshold = decimal_choice(session, label, "threshold", empty=tr("Automatic"))
    return Comparison(outcomes, tr, basis=basis, threshold=read_threshold())


def _chosen(session: Session, on_offer: dict[int, Outcome]) -> list[int]:
    """The planner's choice, while the same are on offer; or else the latest like the draft."""
    offered, chosen = session.choices.get("compared", ((), ()))
    if offered == list(on_offer):
        return list(chosen)
    models = {key: one.scenario.model for key, one in on_offer.items()}
    fitting = [
        key for key, model in models.items() if model.plan_kind == session.draft.model.plan_kind
    ]
    return (fitting or list(on_offer))[-MOST_SCENARIOS:]


def _on_offer(session: Session) -> dict[int, Outcome]:
    saved = session.saved()
    outcomes = {one.id: session.store.outcome(one.scenario) for one in saved}
    with st.container():
        if not any(session.holds(one.scenario) for one in saved) and (
            draft := waiting.solved(session)
        ):
            outcomes[_UNSAVED] = Outcome(draft.to_save(session.tr("Not saved yet")), draft.dataset)
    return outcomes


def overview(session: Session, comparison: Comparison) -> None:
    tr = session.tr
    with st.container():
        show.headline(comparison.headline())
        show.note(premises.caution(comparison.basis, tr))
        show.warnings(comparison.warnings())
        if len(session.saved()) < 2:
            show.note(tr("Each scenario that you save adds a column here."))
    show.sheet(comparison.summary(), tr)
    show.note(comparison.equity_note())


def two_maps(session: Session, comparison: Comparison) -> tuple[Entry, Entry]:
    """Any two plans, and the difference between them."""
    tr, entries = session.tr, comparison.entries
    by_name = {entry.name: entry for entry in entries}
    names = dict(zip(by_name, by_name, strict=True))
    sentence, keys = st.container(key="pair"), st.container()
    columns = st.columns(3, vertical_alignment="bottom")
    with columns[0]:
        before = by_name[choice(session, tr("Before"), "before", names)]
    with columns[1]:
        after = by_name[choice(session, tr("After"), "after", names, index=len(names) - 1)]
    with keys:
        maps.level_switch(session, after.measure)
    change = Change(before.measure, after.measure)
    atlas = maps.atlas(session, comparison.dataset, [entry.measure for entry in entries])
    scenes = {
        "before": atlas.plan(before.measure),
        "after": atlas.plan(after.measure, before.measure),
        "difference": atlas.difference(change),
    }
    with sentence:
        said = wording.change_sentence(change, comparison.who, before.as_baseline, tr)
        show.headline(f"{after.name}: {said}", small=True)
        show.words(wording.winners_and_losers(change, comparison.who, tr))
    with keys:
        maps.show_legend(session, [scenes["after"], scenes["before"]])
    with columns[2]:
        show.title(tr("Difference"))
        maps.show_legend(session, [scenes["difference"]], marks=False)
    for column, (name, scene) in zip(columns, scenes.items(), strict=True):
        with column:
            maps.show_map(session, scene, page="compare", key=name)
    return before, after


def detail(session: Session, comparison: Comparison, before: Entry, after: Entry) -> None:
    tr = session.tr
    tabs = [
        tr("Worst-hit places"),
        tr("Who changes site"),
        tr("Load per site"),
        tr("Distribution of trips"),
        tr("Rules and notes"),
        tr("By area"),
    ]
    for tab in open_tab(session, "compared", tabs):
        match tab:
            case 0:
                show.grid(comparison_detail.worst_hit(comparison, before, after), tr)
            case 1:
                show.grid(comparison_detail.switchers(comparison, before, after), tr)
            case 2:
                show.grid(comparison_detail.loads(comparison), tr)
            case 3:
                st.vega_lite_chart(
                    spec=distribution_chart(comparison), width="stretch", alt=tabs[tab]
                )
            case 4:
                for own in comparison.originals:
                    show.title(own.scenario.name)
                    show.note(own.scenario.notes)
                    show.bullets([*premises.rules(own, tr), *premises.assumptions(own.dataset, tr)])
            case 5:
                result.by_group(session, comparison)
