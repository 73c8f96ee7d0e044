"""Which plan is better, and for whom?"""

import hashlib
from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from facloc.analysis.change import Change
from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.present import comparison_detail, premises, wording
from facloc.present.charts import distribution_chart
from facloc.present.comparison import MOST_SCENARIOS, Comparison, Entry
from facloc.present.data_versions import on_each_version
from facloc.present.gaps.tables import Remaining
from facloc.present.priority import Bands
from facloc.present.rescoring import newest_basis
from facloc.present.table import Table
from facloc.studies.outcome import Outcome
from facloc.studies.scenario import Scenario, Setup
from facloc.ui import maps, result, show, waiting
from facloc.ui.controls import Tabs, choice, decimal_field, multiselect, select, tabs
from facloc.ui.session import ADDRESSED_CHOICES, Session
from facloc.ui.take_away import downloads, held_to_standard, takes_standard
from facloc.ui.typed_numbers import as_typed

_UNSAVED = "0"  # no saved scenario has this id


def compare_page(session: Session) -> None:
    if (comparison := _chosen_comparison(session)) is None:
        return
    # In a menu, so that a number typed just before has arrived by the click on a file.
    with st.sidebar, st.popover(session.tr("Export"), icon=":material/download:", width="stretch"):
        downloads(session, comparison)
    _overview(session, comparison)
    before, after = _two_maps(session, comparison)
    _detail(session, comparison, before, after)


def _chosen_comparison(session: Session) -> Comparison | None:
    """Asks in the sidebar what to compare: at first the latest, on the newest one's assumptions."""
    tr, on_offer = session.tr, _on_offer(session)
    if not on_offer:
        return None
    names = {key: outcome.scenario.name for key, outcome in on_offer.items()}
    offer = _digest(on_offer)
    if session.choices.get("among", offer) != offer:  # or it would hide what was saved since
        for key in ADDRESSED_CHOICES:
            session.choices.pop(key, None)

    def choose(**chosen: str) -> None:
        session.choices.update(chosen, among=offer)

    with st.sidebar:
        keys = _chosen(session, on_offer)
        multiselect(
            session,
            tr("Scenarios (up to {most})", most=MOST_SCENARIOS),
            names,
            key=f"compared-{hash(tuple(names.items()))}",
            value=keys,
            then=lambda chosen: choose(compare="-".join(chosen)),
            placeholder=tr("Choose scenarios"),
        )
        if (basis := session.choices.get("basis")) not in keys and keys:
            by_age = [key for key in on_offer if key in keys]
            basis = by_age[newest_basis([on_offer[key] for key in by_age])]
        outcomes = [on_offer[key] for key in keys]
        if not all(one.is_measured_like(other) for one in outcomes for other in outcomes):
            select(
                session,
                tr("Measure all on the data and assumptions of"),
                labels := {key: names[key] for key in keys},
                key=f"basis-{hash(tuple(labels.items()))}",
                value=basis,
                then=lambda key: choose(basis=key),
            )
        position = keys.index(basis) if basis in keys else 0
        comparison = Comparison(outcomes, tr, basis=position, leave_out=True)
        _standard_field(session, comparison)
    return held_to_standard(session, comparison)


def _standard_field(session: Session, comparison: Comparison) -> None:
    if not takes_standard(session, comparison):
        return

    def keep(standard: float | None) -> None:
        if standard is not None and standard < 0:
            raise InputError(text("The threshold must be a number, 0 or more."))
        session.change(session.draft.with_standard(standard))

    decimal_field(
        session,
        session.tr("Access standard ({unit})", unit=comparison.unit),
        key="threshold",
        value=session.draft.setup.standard,
        then=keep,
        empty=as_typed(comparison.threshold, session.tr),
    )


def _digest(on_offer: dict[str, Outcome]) -> str:
    """It changes when a scenario is added, removed or replaced."""
    content = [(key, _without_standard(one.scenario).digest) for key, one in on_offer.items()]
    return hashlib.sha256(str(content).encode()).hexdigest()[:6]


def _without_standard(scenario: Scenario) -> Setup:
    return scenario.setup.replace(standard=None)


def _chosen(session: Session, on_offer: dict[str, Outcome]) -> list[str]:
    """The planner's choice; or else the latest like the draft, in the order of saving."""
    if (chosen := session.choices.get("compare")) is not None:
        keys = [key for key in dict.fromkeys(chosen.split("-")) if key in on_offer]
        if keys or not chosen:
            return keys
    kind = session.draft.model.plan_kind
    fitting = [key for key, one in on_offer.items() if one.scenario.model.plan_kind == kind]
    latest = (fitting or list(on_offer))[-MOST_SCENARIOS:]
    return sorted(latest, key=lambda key: (key == _UNSAVED, int(key)))


def _on_offer(session: Session) -> dict[str, Outcome]:
    """From the oldest to the newest, which is the draft unless that is only an old one opened."""
    saved, draft = session.saved(), session.draft
    outcomes = {str(one.id): session.store.outcome(one.scenario) for one in saved}
    asked = _without_standard(draft), draft.plan
    held = [one for one in saved if (_without_standard(one.scenario), one.scenario.plan) == asked]
    with st.container():
        if not held and (solved := waiting.solved(session)):
            unsaved = solved.to_save(session.tr("Not saved yet"))
            outcomes[_UNSAVED] = Outcome(unsaved, solved.dataset)
        elif not held and (carried := _on_newer_data(session, list(outcomes.values()))):
            outcomes[_UNSAVED] = carried
    for replaced in (str(one.id) for one in held if one.revision > 1):
        outcomes[replaced] = outcomes.pop(replaced)
    return outcomes


def _on_newer_data(session: Session, saved: list[Outcome]) -> Outcome | None:
    """The last saved plan on the draft's data, on which the question itself may have no answer."""
    draft = session.draft
    if not saved or any(one.scenario.setup.region == draft.setup.region for one in saved):
        return None
    last = saved[-1]
    if last.scenario.model.plan_kind != draft.model.plan_kind:
        return None
    name = session.tr("{name}, on the new data", name=last.scenario.name)
    carried = Outcome(draft.with_plan(last.measure.plan).replace(name=name), session.dataset)
    with suppress(InputError):  # the new data may lack one of its sites
        last.like(carried)
        return carried
    return None


def _overview(session: Session, comparison: Comparison) -> None:
    tr = session.tr
    with st.container():
        show.headline(comparison.headline())
        show.note(premises.caution(comparison.basis, tr))
        show.warnings(comparison.warnings())
        if len(session.saved()) < 2:
            show.note(tr("Each scenario that you save adds a column here."))
    with st.container():
        if versions := on_each_version(comparison):
            show.title(versions.title)
            show.sheet(versions, tr)
            show.title(tr("On the data of “{name}”", name=comparison.basis.scenario.name))
        show.sheet(comparison.summary(equity=False), tr)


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
        "difference": builder.change(after.measure, before.measure),
    }
    with sentence:
        said = wording.change_sentence(change, comparison.who, before.as_baseline, tr)
        show.headline(f"{after.label(tr)}: {said}", small=True)
        named = wording.changes_sentence(change, tr, most=6)
        show.words(f"{named} {wording.winners_and_losers(change, comparison.who, tr)}".strip())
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

    def loads() -> None:
        grid(comparison_detail.loads)()
        show.title(tr("Who changes site"))
        grid(comparison_detail.switchers, before, after)()

    def by_area() -> None:
        result.by_group(session, comparison)
        if Remaining.suits(comparison):
            show.title(tr("Gaps"))
            result.remaining_gaps(session, comparison)

    def for_analysts() -> None:
        show.sheet(comparison.equity(), tr)
        show.note(comparison.equity_note())
        show.title(trips)
        show.chart(distribution_chart(comparison), trips)

    bands = Bands.of(comparison.dataset, tr)
    contents: Tabs = {
        tr("Worst-hit places"): grid(comparison_detail.worst_hit, before, after),
        tr("Load per site"): loads,
        tr("By area"): by_area,
        **({bands.title: lambda: result.by_income(session, comparison)} if bands else {}),
        tr("Rules and notes"): rules_and_notes,
        tr("For analysts"): for_analysts,
    }
    tabs(session, "compared", contents)
