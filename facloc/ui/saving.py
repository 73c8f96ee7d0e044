"""The menu that saves the draft as a scenario."""

import streamlit as st

from facloc.present.escape import as_markdown
from facloc.present.wording import suggested_name
from facloc.studies.names import LONGEST_NAME
from facloc.ui import show
from facloc.ui.session import Session


def save_menu(session: Session) -> None:
    tr, opened, saves = session.tr, session.replaceable, session.choices.get("saves", 0)
    # New for each plan, so that one scenario's name does not linger for the next.
    name, notes = (f"save-{field}-{session.draft.digest[:8]}" for field in ("name", "notes"))
    suggested = suggested_name(session.outcome, tr) if session.draft.plan else ""

    def save(*, over: bool) -> None:
        title, words = st.session_state[name].strip(), st.session_state[notes]
        if over and (old := session.replaceable) is not None:
            session.save_over(old, title or old.scenario.name, words or old.scenario.notes)
        else:
            session.save(title or suggested, words)
        session.choices["saves"] = saves + 1

    popover = st.popover(
        tr("Save"),
        icon=":material/save:",
        type="primary",
        key=f"save-{saves}",  # a new key closes the menu, so opening it needs no run of the page
        disabled=session.draft.plan is None,
    )
    with popover, st.form("save", border=False, width=340):
        if session.only_views:
            show.note(tr("You can only view this study. Saving starts a study of your own."))
        st.text_input(tr("Name"), key=name, placeholder=suggested, max_chars=LONGEST_NAME)
        st.text_area(tr("Notes"), key=notes, height=80)
        st.form_submit_button(
            tr("Save as a new scenario"),
            type="primary",
            on_click=lambda: session.attempt(lambda: save(over=False)),
        )
        if opened is not None:
            st.form_submit_button(
                as_markdown(tr("Replace “{name}”", name=opened.scenario.name)),
                on_click=lambda: session.attempt(lambda: save(over=True)),
            )
