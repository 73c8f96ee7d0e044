"""The start page's cards: from a planner's question to the page and the aim that answer it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from facloc.core.text import Text, text
from facloc.models.attendance.dispersion import PDispersion
from facloc.models.base import Model
from facloc.models.capacitated.models import CapacitatedCover
from facloc.models.registry import FAMILIES
from facloc.ui import frame, show
from facloc.ui.aim import take_aim
from facloc.ui.families import page_of
from facloc.ui.session import Session


@dataclass(frozen=True)
class Card:
    """With an `aim`, it leads to that model of the page, and needs a question of its own."""

    page: str
    icon: str
    example: Text
    aim: type[Model] | None = None
    question: Text | None = None

    @property
    def title(self) -> Text:
        return self.question or frame.TITLES[self.page]


QUESTIONS = (
    Card("locate", "location_on", text("Place 27 agencies so that people travel the least.")),
    Card("cost", "payments", text("Find how many offices pay their way, or what a budget buys.")),
    Card("cover", "radar", text("Bring as many people as possible within 30 km of a site.")),
    Card(
        "cover",
        "groups",
        text("Place clinics that can each serve only so many people."),
        CapacitatedCover,
        text("Is there room for everyone?"),
    ),
    Card(
        "attendance",
        "directions_walk",
        text("Draw the most people to screening, when distance puts them off."),
    ),
    Card(
        "attendance",
        "open_in_full",
        text("Keep vaccine stores far apart, so that one flood cannot reach two."),
        PDispersion,
        text("How far apart can they be?"),
    ),
    Card("schedule", "calendar_month", text("Open two agencies a year, in the best order.")),
    Card("levels", "stairs", text("Choose which maternity units get neonatal intensive care.")),
    Card("ambulances", "ambulance", text("Base ambulances so that a free one arrives in time.")),
)
NEXT_STEPS = (
    Card("what_if", "forum", text("Argue with a plan: would fewer moves do, and why not here?")),
    Card("compare", "balance", text("Set scenarios side by side, and take a report away.")),
    Card("own_data", "upload", text("Bring your spreadsheets and maps as they are.")),
    Card("studies", "folder_open", text("Reopen a study, or import a colleague's.")),
)


def cards(session: Session, key: str, offered: Sequence[Card]) -> None:
    with st.container(key=f"cards-{key}"):
        for position, card in enumerate(offered):
            with st.container(key=f"card-{key}-{position}"):
                icon = f":material/{card.icon}:"
                if st.button(session.tr.say(card.title), icon=icon, type="tertiary"):
                    _follow(session, card)
                show.note(session.tr.say(card.example))


def card_style() -> None:
    st.html(Path(__file__).with_suffix(".css"))


def _follow(session: Session, card: Card) -> None:
    if card.page in FAMILIES:
        session.attempt(_put_question, session, card)
    st.switch_page(frame.script(card.page))


def _put_question(session: Session, card: Card) -> None:
    """The page's question as it was left, unless that is another card's."""
    if page_of(session.draft.model) != card.page:
        session.turn_to(card.page)
    kind = type(session.draft.model)
    own_aim = kind if any(kind is one.aim for one in QUESTIONS) else None
    if own_aim is not card.aim:
        take_aim(session, card.aim or FAMILIES[card.page][0])
