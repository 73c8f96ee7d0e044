"""What surrounds every page: sign-in, navigation, language, messages and the address."""

import logging
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Literal

import streamlit as st

from facloc.core.errors import InputError
from facloc.core.text import LANGUAGES, Language, language_for, text
from facloc.present.escape import as_markdown
from facloc.ui import show
from facloc.ui.controls import switch
from facloc.ui.pages import PAGES, QUESTIONS
from facloc.ui.routes import BARE, START, go_to, page_at
from facloc.ui.services import network_drive_warning, services
from facloc.ui.session import Session
from facloc.ui.sign_in import screens
from facloc.ui.start import start_page
from facloc.ui.streamlit_internals import keep_address_private

# The menus, with their pages' titles by route.
MENUS = [
    (menu, {page.route: page.title for page in pages})
    for menu, pages in groupby(PAGES, key=lambda page: page.menu)
]
TITLES = {START: text("Start here")} | {page.route: page.title for page in PAGES}
_DRAW = {START: start_page} | {page.route: page.draw for page in PAGES}
_HERE = Path(__file__).parent


def run() -> None:
    keep_address_private()
    st.set_page_config(page_icon=_HERE / "logo.svg", layout="wide", initial_sidebar_state=300)
    try:
        session = _session(screens.admitted_user())
    except screens.NotAdmittedError:
        _clear_after_sign_out()
        screens.entrance(_without_pages(), _HERE / "logo.svg")
        return
    except InputError as error:
        show.faults(error.faults, _without_pages())
        return
    current = _navigation(session.tr)
    _match_draft_and_page(session, current.url_path)
    st.set_page_config(page_title=f"{current.title} · facloc")
    st.logo(_HERE / "logo.svg", size="large")
    show.style(session.tr)
    st.sidebar.subheader(current.title)  # the menus are folded, and do not show where one is
    _language_switch(session)
    # Always there, so that a message does not move the maps to new elements and remount them.
    messages = st.container(key="messages")
    try:
        current.run()
    except InputError as error:
        show.faults(error.faults, session.tr)
    except Exception:
        logging.getLogger(__name__).exception("A page failed")
        st.error(
            session.tr(
                "Something went wrong in facloc itself. Your saved work is safe. Reload the page; "
                "the terminal that runs facloc has the details."
            )
        )
    if session.user is not None:
        screens.account(session.user, session.tr)
    session.attempt(_write_address, session)
    with messages:
        _tell(session)


def _clear_after_sign_out() -> None:
    if "session" not in st.session_state:
        return
    st.session_state.session.leave_jobs()
    st.session_state.clear()
    # The browser keeps parts of the page too. The tab that signed out is already leaving it.
    if st.user.get("is_logged_in"):
        st.html("<script>location.reload()</script>", unsafe_allow_javascript=True)


def _without_pages() -> Language:
    """For a screen in place of the page asked for, whose address must still be a known one."""
    tr = LANGUAGES.get(st.query_params.get("lang", ""), language_for(st.context.locale))
    _navigation(tr, position="hidden")
    return tr


def _session(user: str | None) -> Session:
    if "session" in st.session_state and st.session_state.session.user != user:
        st.session_state.clear()  # widgets and uploads were the other planner's too
    # The address is read only once: a quick second click would still carry the one before.
    if "session" not in st.session_state:
        st.session_state.session = Session(
            *services(),
            QUESTIONS,
            st.query_params.to_dict(),
            st.context.locale,
            user=user,
            is_signed_in=screens.sign_in_check(),
        )
    session: Session = st.session_state.session
    return session


def _match_draft_and_page(session: Session, page: str) -> None:
    """A planner who goes to a page gets its question. A question that changes gets its page."""
    follows_link = session.came_with_work and "has_run" not in st.session_state
    went_there = page != session.page and not follows_link
    st.session_state.has_run = True
    session.begin_run(page)
    if page == BARE and follows_link:
        go_to(session.question.family, session.address())
    if page in QUESTIONS and page != session.question.family:
        if went_there:
            session.attempt(session.turn_to, page)
        else:
            go_to(session.question.family, session.address())


def _navigation(tr: Language, position: Literal["top", "hidden"] = "top") -> st.Page:
    """Pages are functions. With scripts in `pages/`, a fresh server would skip `app.py`."""
    pages = {
        route: page_at(route, tr.say(title), partial(_draw, route))
        for route, title in TITLES.items()
    }
    title = pages[START].title
    bare = st.Page(
        partial(_draw, START), title=title, default=True, url_path="home", visibility="hidden"
    )
    menus = {tr.say(menu): [pages[route] for route in routes] for menu, routes in MENUS}
    return st.navigation({"": [pages[START], bare], **menus}, position=position)


def _draw(route: str) -> None:
    _DRAW[route](st.session_state.session)


def _language_switch(session: Session) -> None:
    names = {tag: language.name for tag, language in LANGUAGES.items()}
    with st.sidebar:
        switch(
            session,
            session.tr("Language"),
            names,
            key="language",
            value=session.tr.tag,
            then=lambda tag: setattr(session, "tr", LANGUAGES[tag]),
            width="stretch",
        )


def _write_address(session: Session) -> None:
    address = session.address()
    if session.page == BARE:  # with work in it, a refresh would leave the start page
        address = {key: value for key, value in address.items() if key in ("lang", "files")}
    if address != st.query_params.to_dict():
        st.query_params.from_dict(address)


def _tell(session: Session) -> None:
    if (warning := network_drive_warning()) is not None:
        st.warning(as_markdown(session.tr.say(warning)))
    show.faults(session.faults, session.tr)
    for news in session.news:
        st.toast(as_markdown(session.tr.say(news)), icon=":material/info:")
    session.faults, session.news = [], []
