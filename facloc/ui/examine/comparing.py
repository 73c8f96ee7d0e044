"""Which plan is better, and for whom?"""

from collections.abc import Callable

import streamlit as st

from facloc.analysis.change import Change
from facloc.present import comparison_detail, premises, wording
from facloc.present.charts import distribution_chart
from facloc.present.comparison import MOST_SCENARIOS, Comparison, Entry
from facloc.present.table import Table
from facloc.studies.outcome import Outcome
from facloc.ui import maps, result, show, waiting
from facloc.ui.controls import Tabs, choice, decimal_choice, multiselect, tabs
from facloc.ui.session import Session
from facloc.ui.take_away import downloads

_UNSAVED = 0  # no saved scenario has this id


def compare_page(session: Session) -> None:
    tr = session.tr
    if (comparison := _chosen_comparison(session)) is None:
        return
    with st.sidebar:
        show.title(tr("Take away"))
        downloads(session, comparison)
    _overview(session, comparison)
    before, after = _two_maps(session, comparison)
    _detail(session, comparison, before, after)


def _chosen_comparison(session: Session) -> Comparison | None:
    """Asks in the sidebar what to compare: at first, the latest scenarios."""
    tr, on_offer = session.tr, _on_offer(session)
    if not on_offer:
        return None
    names = {key: outcome.scenario.name for key, outcome in on_offer.items()}
    with st.sidebar:
        keys = _chosen(session, on_offer)
        multiselect(
            session,
            tr("Scenarios (up to {most})", most=MOST_SCENARIOS),
            names,
            key=f"compared-{hash(tuple(names.items()))}",
            value=keys,
            then=lambda chosen: session.choices.update(compared=(list(names), chosen)),
            placeholder=tr("Choose scenarios"),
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
            solved := waiting.solved(session)
        ):
            outcomes[_UNSAVED] = Outcome(
                solved.to_save(session.tr("Not saved yet")), solved.dataset
            )
    return outcomes


def _overview(session: Session, comparison: Comparison) -> None:
    tr = session.tr
    with st.container():
        show.headline(comparison.headline())
        show.note(premises.caution(comparison.basis, tr))
        show.warnings(comparison.warnings())
        if len(session.saved()) < 2:
            show.note(tr("Each scenario that you save adds a column here."))
    show.sheet(comparison.summary(), tr)
    show.note(comparison.equity_note())


def _two_maps(session: Session, comparison: Comparison) -> tuple[Entry, Entry]:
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
        session.question_of(after.measure.model).map_switch(session, after.measure)
    change = Change(before.measure, after.measure)
    builder = maps.scene_builder(session, comparison.dataset, [entry.measure for entry in entries])
    scenes = {
        "before": builder.plan(before.measure),
        "after": builder.plan(after.measure, before.measure),
        "difference": builder.difference(change),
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


def _detail(session: Session, comparison: Comparison, before: Entry, after: Entry) -> None:
    tr = session.tr
    trips = tr("Distribution of trips")

    def grid(table: Callable[..., Table], *entries: Entry) -> Callable[[], None]:
        return lambda: show.grid(table(comparison, *entries), tr)

    def rules_and_notes() -> None:
        for own in comparison.originals:
            show.title(own.scenario.name)
            show.note(own.scenario.notes)
            show.bullets([*premises.rules(own, tr), *premises.assumptions(own.dataset, tr)])

    contents: Tabs = {
        tr("Worst-hit places"): grid(comparison_detail.worst_hit, before, after),
        tr("Who changes site"): grid(comparison_detail.switchers, before, after),
        tr("Load per site"): grid(comparison_detail.loads),
        trips: lambda: show.chart(distribution_chart(comparison), trips),
        tr("Rules and notes"): rules_and_notes,
        tr("By area"): lambda: result.by_group(session, comparison),
    }
    tabs(session, "compared", contents)
