"""The start page: cards that lead from a planner's question to the page and aim that answer it."""

from pathlib import Path

import streamlit as st

from facloc.ui import show
from facloc.ui.pages import DECIDE, PAGES, QUESTIONS, Page
from facloc.ui.question import Card, Question
from facloc.ui.routes import go_to
from facloc.ui.session import Session


def start_page(session: Session) -> None:
    tr = session.tr
    st.html(Path(__file__).with_suffix(".css"))
    show.headline(tr("What do you want to decide?"))
    show.words(tr("Each question opens on a worked example. Then choose your own state or data."))
    _cards(session, "questions", [page for page in PAGES if page.menu == DECIDE])
    show.title(tr("Take it further"))
    _cards(session, "next", [page for page in PAGES if page.menu != DECIDE])


def _cards(session: Session, key: str, pages: list[Page]) -> None:
    cards = [(page, card) for page in pages for card in page.cards]
    with st.container(key=f"cards-{key}"):
        for position, (page, card) in enumerate(cards):
            with st.container(key=f"card-{key}-{position}"):
                title, icon = session.tr.say(card.title or page.title), f":material/{card.icon}:"
                if st.button(title, icon=icon, type="tertiary"):
                    if page.route in QUESTIONS:
                        session.attempt(_put_question, session, QUESTIONS[page.route], card)
                    go_to(page.route)
                show.note(session.tr.say(card.example))


def _put_question(session: Session, question: Question[Session], card: Card) -> None:
    """The question as it was left, unless that was at another card's aim."""
    if session.question is not question:
        session.turn_to(question.family)
    kind = type(session.draft.model)
    own_aim = kind if any(kind is one.aim for one in question.cards) else None
    if own_aim is not card.aim:
        session.take_aim(card.aim or question.models[0])
