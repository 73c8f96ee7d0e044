"""Save the plan on the table as a scenario."""

import streamlit as st

from facloc.present.escape import as_markdown
from facloc.present.wording import suggested_name
from facloc.studies.names import LONGEST_NAME
from facloc.ui import show
from facloc.ui.desk import Desk


def save_menu(desk: Desk) -> None:
    tr, opened, saves = desk.tr, desk.replaceable, desk.choices.get("saves", 0)
    # New for each plan, so that one scenario's name does not linger for the next.
    name, notes = (f"save-{field}-{desk.draft.digest[:8]}" for field in ("name", "notes"))
    suggested = suggested_name(desk.outcome, tr) if desk.draft.plan else ""

    def save(*, over: bool) -> None:
        title, words = st.session_state[name].strip(), st.session_state[notes]
        if over and (old := desk.replaceable) is not None:
            desk.save_over(old, title or old.scenario.name, words or old.scenario.notes)
        else:
            desk.save(title or suggested, words)
        desk.choices["saves"] = saves + 1

    popover = st.popover(
        tr("Save"),
        icon=":material/save:",
        type="primary",
        key=f"save-{saves}",  # a new key closes the menu, so opening it needs no run of the page
        disabled=desk.draft.plan is None,
    )
    with popover, st.form("save", border=False, width=340):
        if desk.only_views:
            show.note(tr("You can only view this study. Saving starts a study of your own."))
        st.text_input(tr("Name"), key=name, placeholder=suggested, max_chars=LONGEST_NAME)
        st.text_area(tr("Notes"), key=notes, height=80)
        st.form_submit_button(
            tr("Save as a new scenario"),
            type="primary",
            on_click=lambda: desk.attempt(lambda: save(over=False)),
        )
        if opened is not None:
            st.form_submit_button(
                as_markdown(tr("Replace “{name}”", name=opened.scenario.name)),
                on_click=lambda: desk.attempt(lambda: save(over=True)),
            )
