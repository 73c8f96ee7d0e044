"""The start page: where, which service and what to decide; the other questions; recent studies."""

from collections.abc import Iterable
from datetime import datetime
from functools import partial
from pathlib import Path

import streamlit as st
from babel.dates import format_date

from facloc.core.region import Region
from facloc.models.decision import KINDS, Decision, Kind
from facloc.models.presenter import presenter_class
from facloc.present.escape import as_markdown
from facloc.regions.cases import (
    DEFAULT_CASE,
    built_in_name,
    built_in_titles,
    case_titles,
    in_the_unit_of,
    load_region,
)
from facloc.regions.services import known_services
from facloc.studies.store import Study
from facloc.ui import gaps, show
from facloc.ui.controls import bound, select
from facloc.ui.data import sharing
from facloc.ui.onward import attempt_and_go
from facloc.ui.pages import QUESTIONS
from facloc.ui.question import Card, Question
from facloc.ui.routes import GAPS, OWN_DATA, go_to
from facloc.ui.session import Session

COUNTS = range(1, 7)
MOST_RECENT = 5
IN_USE = "in use"  # as a place: the draft's data, where that is the planner's own


def start_page(session: Session) -> None:
    tr = session.tr
    st.html(Path(__file__).with_suffix(".css"))
    show.headline(tr("What do you want to decide?"))
    with _step("where", tr("Where")):
        place = _place(session)
    with _step("service", tr("Service")):
        region = _with_service(session, place)
    with _step("decision", tr("Decision")):
        _decisions(session, region)
    with _step("others", tr("Or ask")), st.container(key="questions"):
        _other_questions(session, region)
    with st.sidebar:
        _recent_studies(session)


def _step(key: str, title: str) -> st.delta_generator.DeltaGenerator:
    with st.container(key=f"step-{key}"):
        show.title(title)
        return st.container()


def _pills(session: Session, label: str, key: str, labels: dict[str, str], value: str) -> None:
    bound(
        session,
        st.pills,
        label,
        key=key,
        value=value if value in labels else None,
        then=partial(_choose, session, key),
        options=list(labels),
        format_func=lambda name: as_markdown(labels[name]),
        label_visibility="collapsed",
    )


def _choose(session: Session, key: str, name: str | None) -> None:
    if name is not None:
        session.choices[_for_draft(session, key)] = name


def _for_draft(session: Session, key: str) -> str:
    """A choice lapses when the planner turns to other data."""
    return f"start-{key}-{session.draft.setup.region}"


def _place(session: Session) -> str:
    tr, current = session.tr, session.dataset.region
    in_use = built_in_name(current) or IN_USE
    place: str = session.choices.get(_for_draft(session, "place"), in_use)
    titles = {name: tr.pick(title) for name, title in built_in_titles().items()}
    # Cases of today first.
    cases = sorted(case_titles(), key=lambda name: (name != DEFAULT_CASE, name[-1].isdigit()))
    offered = {IN_USE: tr.pick(current.about.title)} if in_use == IN_USE else {}
    _pills(session, tr("Where"), "place", offered | {name: titles[name] for name in cases}, place)
    with st.container(horizontal=True, vertical_alignment="center"):
        states = {name: title for name, title in titles.items() if name not in cases}
        label = tr("Any state, or all Brazil")
        select(
            session,
            label,
            states,
            key="state",
            value=place if place in states else None,
            then=partial(_choose, session, "place"),
            index=None,
            placeholder=label,
            label_visibility="collapsed",
            width=290,
        )
        if st.button(tr("Use your own data"), icon=":material/upload:"):
            go_to(OWN_DATA, session.address())
    return place


def _with_service(session: Session, place: str) -> Region:
    """A case, and the planner's own data, come with their service."""
    tr, current = session.tr, session.dataset.region
    if place == IN_USE or place in case_titles():
        region = current if place == IN_USE else in_the_unit_of(current, load_region(place))
        if today := tr.pick(region.about.today):
            show.words(tr("As in the data: {today}.", today=today))
        else:
            show.words(tr("As in the data"))
        return region
    labels = {name: tr.pick(one.label) for name, one in known_services().items()}
    labels[""] = tr("None: start from nothing")
    in_use = current.service.name if current.service else ""
    usual = in_use if place == built_in_name(current) or in_use else next(iter(labels))
    service = session.choices.get(_for_draft(session, "service"), usual if usual in labels else "")
    _pills(session, tr("Service"), "service", labels, service)
    return in_the_unit_of(current, load_region(place, service=service or None))


def _decisions(session: Session, region: Region) -> None:
    """Each number is a button that opens the answer."""
    tr = session.tr
    question = [one for one in QUESTIONS.values() if one.fits and one.fits(region)][-1]

    def offer(kind: Kind, title: str, meaning: str, counts: Iterable[int | None]) -> None:
        with st.container(key=f"decision-{kind}"):
            show.title(title)
            show.note(meaning)
            with st.container(key=f"counts-{kind}"):
                for count in counts:
                    label = tr("Open it") if count is None else tr.number(count)
                    if st.button(label, key=f"{kind}-{count}", width="stretch"):
                        attempt_and_go(session, _decide, region, question, Decision(kind, count))

    names = {kind: tr.say(name) for kind, name in KINDS.items()}
    today = len(set(region.units.site))
    if today:
        _today(session, region, question)
    with st.container(key="decisions"):
        if not today:
            meaning = tr("There are none today. How many should there be?")
            offer("redesign", tr("Number of sites"), meaning, COUNTS[: len(region.sites.id)])
        else:
            if region.has_levels and len(region.levels) > 1:
                lower, higher = map(tr.pick, region.levels[-2:])
                meaning = tr(
                    "To “{higher}”, from “{lower}” first. How many?", lower=lower, higher=higher
                )
                offer("add", tr("Upgrade"), meaning, COUNTS)
            else:
                offer("add", names["add"], tr("Where they help most. How many?"), COUNTS)
            if today > 1:
                meaning = tr("Those that are missed least. How many?")
                offer("close", names["close"], meaning, COUNTS[: today - 1])
            offer("move", names["move"], tr("To better places. How many at most?"), COUNTS[:today])
            offer("redesign", names["redesign"], tr("As many as today, placed anew."), [None])
    show.note(tr("A click opens the answer. There you can type any other number."))


def _today(session: Session, region: Region, question: Question[Session]) -> None:
    """What there is, and the way to what it lacks."""
    tr, today = session.tr, len(set(region.units.site))
    said = tr.counted("There is {count} site today.", "There are {count} sites today.", today)
    if vehicles := sum(region.units.vehicles or ()):
        said = tr.counted(
            "There is {count} vehicle today.", "There are {count} vehicles today.", vehicles
        )
    with st.container(horizontal=True, vertical_alignment="center", key="today"):
        show.words(said)
        if st.button(tr.say(gaps.TITLE), icon=":material/troubleshoot:", type="tertiary"):
            attempt_and_go(session, _take_up, region, question, route=GAPS)


def _take_up(session: Session, region: Region, question: Question[Session]) -> None:
    if not _is_in_use(session, region):
        session.start_on(region, family=question.family)


def _is_in_use(session: Session, region: Region) -> bool:
    return region.digest == session.dataset.region.digest


def _turn_to(session: Session, region: Region, question: Question[Session]) -> None:
    if not _is_in_use(session, region):
        session.start_on(region, family=question.family)
    elif session.question is not question:
        session.turn_to(question.family)


def _decide(
    session: Session, region: Region, question: Question[Session], decision: Decision
) -> None:
    """On the data in use, the planner's assumptions and rules stay."""
    _turn_to(session, region, question)
    if type(session.draft.model) is not question.models[0]:
        session.take_aim(question.models[0])
    model, problem = session.draft.model, session.dataset.problem
    if decision.count is None:
        model = Decision("move", 0).applied_to(model, problem)  # today's numbers
    session.pose(decision.applied_to(model, problem))


def _other_questions(session: Session, region: Region) -> None:
    tr = session.tr
    for question in QUESTIONS.values():
        for card in question.cards:
            if card.aim is not None and presenter_class(card.aim).for_analysts:
                continue
            title, icon = tr.say(card.title or question.title), f":material/{card.icon}:"
            if st.button(title, icon=icon, type="tertiary", help=tr.say(card.example)):
                attempt_and_go(session, _put_question, region, question, card)


def _put_question(
    session: Session, region: Region, question: Question[Session], card: Card
) -> None:
    """The question as it was left, unless that was on other data or at another card's aim."""
    _turn_to(session, region, question)
    kind = type(session.draft.model)
    own_aim = kind if any(kind is one.aim for one in question.cards) else None
    if own_aim is not card.aim:
        session.take_aim(card.aim or question.models[0])


def _recent_studies(session: Session) -> None:
    tr, recent = session.tr, session.store.recent()[:MOST_RECENT]
    show.title(tr("Recent studies"))
    if not recent:
        show.note(tr("None saved yet"))
    for one in recent:
        with st.container(key=f"card-{one.study.id}"):
            if st.button(
                as_markdown(sharing.label(session, one.study)),
                key=f"recent-{one.study.id}",
                type="tertiary",
            ):
                _reopen(session, one.study)
            day = format_date(datetime.fromtimestamp(one.saved_at).astimezone(), locale=tr.code)
            show.note(
                tr.counted(
                    "{count} scenario, {day}", "{count} scenarios, {day}", one.scenarios, day=day
                )
            )


def _reopen(session: Session, study: Study) -> None:
    """Unsaved work stays, and the page of studies shows it beside the saved."""
    session.attempt(session.enter, study)
    go_to("studies" if session.opened is None else session.question.family, session.address())
