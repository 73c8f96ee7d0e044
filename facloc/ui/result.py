"""A result, laid out the same way on every page: sentence, proof, figures."""

from collections.abc import Collection
from typing import Literal

import streamlit as st

from facloc.core.errors import InputError
from facloc.core.text import Language, text
from facloc.present import comparison_detail, premises, wording
from facloc.present.answer import answer
from facloc.present.comparison import Comparison
from facloc.present.escape import as_markdown
from facloc.present.figures import Figure, key_figures
from facloc.present.gaps.tables import Remaining
from facloc.present.observed import nearest_note
from facloc.present.priority import Bands
from facloc.present.record import record_lines
from facloc.present.table import Table
from facloc.studies.outcome import Dataset, Outcome
from facloc.ui import show
from facloc.ui.controls import choice, decimal_field
from facloc.ui.question import Topic
from facloc.ui.session import Session

_BADGE_COLOURS: dict[str, Literal["green", "blue", "gray"]] = {
    "proven": "green",
    "bounded": "blue",
    "open": "gray",
}
_CHANGE_COLOURS: dict[bool | None, Literal["gray", "green", "red"]] = {
    None: "gray",
    True: "green",
    False: "red",
}


def badge(outcome: Outcome, tr: Language) -> None:
    proof = wording.badge(outcome, tr)
    icon = ":material/verified:" if proof.kind == "proven" else None
    st.badge(proof.label, icon=icon, color=_BADGE_COLOURS[proof.kind], help=proof.explanation)


def verdict(outcome: Outcome, tr: Language, *, small: bool = False) -> None:
    """The sentence, its badge, and what must be read beside them."""
    with st.container(key="verdict"):
        show.headline(*answer(outcome, tr), small=small)
        warnings = wording.warnings(outcome, tr, unserved=False)
        minor = [
            one for one in map(tr.say, outcome.measure.presenter.minor_notes) if one in warnings
        ]
        with st.container(horizontal=True, wrap=False, key="proof"):
            badge(outcome, tr)
            more = [premises.supply(outcome.dataset, tr), *wording.unserved_notes(outcome, tr)]
            more.append(nearest_note(outcome, tr))
            show.one_line(premises.caution(outcome, tr), [*more, *minor], tr)
        show.warnings(one for one in warnings if one not in minor)
        if outcome.broken_rules and not small:
            broken = " ".join(map(tr.say, outcome.broken_rules))
            show.note(tr("This plan does not keep the rules. {rules}", rules=broken))


def figures(session: Session, outcome: Outcome) -> None:
    with st.container(key="figures", horizontal=True):
        for figure in key_figures(outcome, session.tr):
            if figure.key == "within":
                with st.container(horizontal=True, wrap=False, width="content", gap="xsmall"):
                    _metric(figure)
                    _standard_field(session, outcome)
            else:
                _metric(figure)


def _metric(figure: Figure) -> None:
    st.metric(
        as_markdown(figure.label),
        figure.value,
        figure.change,
        delta_color=_CHANGE_COLOURS[figure.better],
        delta_arrow="off" if figure.rises is None else "up" if figure.rises else "down",
        width="content",
    )


def _standard_field(session: Session, outcome: Outcome) -> None:
    def keep(standard: float | None) -> None:
        if standard is not None and standard <= 0:
            raise InputError(text("The access standard is the length of a trip. Give one above 0."))
        session.change(session.draft.with_standard(standard))

    label = session.tr("Access standard ({unit})", unit=outcome.dataset.problem.travel_unit)
    decimal_field(
        session,
        label,
        key="standard",
        then=keep,
        value=outcome.standard,
        empty=session.tr("Automatic"),
        width=140,
    )


def alone(session: Session, outcome: Outcome) -> Comparison:
    """The plan beside today."""
    named = Outcome(outcome.to_save(session.tr("Proposal")), outcome.dataset)
    return Comparison([named], session.tr, threshold=outcome.standard)


def question_note(session: Session, topic: Topic) -> None:
    if (note := session.question.notes.get(topic)) is not None:
        show.note(note(session))


def by_group(session: Session, comparison: Comparison, *, without: Collection[str] = ()) -> None:
    tr, groups = session.tr, comparison.dataset.region.groups
    if not groups:
        show.note(tr("There are none."))
        return
    labels = {name: tr.pick(group.label) for name, group in groups.items()}
    table = comparison_detail.by_group(comparison, choice(session, tr("Group by"), "group", labels))
    _without(table, without, tr)


def by_income(session: Session, comparison: Comparison, *, without: Collection[str] = ()) -> None:
    if bands := Bands.of(comparison.dataset, session.tr):
        _without(comparison_detail.by_income(comparison)[0], without, session.tr)
        show.note(bands.note)


def remaining_gaps(session: Session, comparison: Comparison) -> None:
    """As "Where are the gaps?" measures them."""
    gaps = Remaining(comparison, session.choices.get("decay", "none"))
    show.sheet(gaps.summary(), session.tr)
    show.grid(gaps.shortfalls(), session.tr)
    show.note(" ".join(gaps.notes()))


def _without(table: Table, without: Collection[str], tr: Language) -> None:
    kept = (one for one in table.columns if getattr(one, "key", "") not in without)
    show.grid(Table(table.title, *kept), tr)


def caveats(dataset: Dataset, tr: Language) -> None:
    show.bullets(map(tr.pick, dataset.region.about.caveats))
    if read := record_lines(dataset.region, tr):
        show.title(tr("What was read"))
        show.bullets(read)
