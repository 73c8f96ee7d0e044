"""Whose a study is, and the menu in which its owner shares it."""

from functools import partial
from urllib.parse import urlencode

import streamlit as st

from facloc.core.text import text
from facloc.present.escape import as_markdown
from facloc.studies.access import Role
from facloc.studies.store import Study
from facloc.ui import show
from facloc.ui.controls import button, own_key
from facloc.ui.desk import Desk

_MAY = {Role.VIEWER: text("Can view"), Role.EDITOR: text("Can edit")}


def label(desk: Desk, study: Study) -> str:
    """Two owners' studies can have the same name."""
    return study.name if study.owner in (None, desk.user) else f"{study.name} ({study.owner})"


def standing(desk: Desk, study: Study) -> None:
    tr, owner = desk.tr, study.owner or ""
    if study.role == Role.VIEWER:
        show.note(
            tr(
                "{owner} lets you view this study. What you save goes to a study of your own.",
                owner=owner,
            )
        )
    elif study.role == Role.EDITOR:
        show.note(tr("{owner} lets you edit this study.", owner=owner))
    elif desk.user is not None:
        users = list(desk.store.shares(study.id))
        show.note(
            tr("Your study, shared with {users}.", users=users)
            if users
            else tr("Your study. Nobody else can open it until you share it.")
        )


def share_menu(desk: Desk, study: Study) -> None:
    tr = desk.tr
    with st.popover(tr("Share"), icon=":material/link:"), st.container(width=460):
        if desk.user is None:
            show.words(tr("This address opens the study for anyone who can reach this server."))
        else:
            _invitation(desk, study)
            _people(desk, study)
            show.note(tr("No e-mail is sent. They find it under Saved studies, or by this link:"))
        link = f"{st.context.url}?{urlencode({'study': study.id})}"
        st.code(link, language=None, wrap_lines=True)
        if desk.user is None:
            show.note(tr("To move it to another computer, export it and import it there."))


def _invitation(desk: Desk, study: Study) -> None:
    tr, key = desk.tr, own_key(desk, f"share-{study.id}")

    def share(*, edit: bool) -> None:
        desk.store.share(study.id, st.session_state[key], edit=edit)
        st.session_state[key] = ""

    with st.form(f"{key}-form", border=False):
        st.text_input(
            tr("E-mail address"),
            key=key,
            help=tr("The one they sign in with. Enter it again to change what they can do."),
        )
        with st.container(horizontal=True):
            for words, edit in ((tr("Share to view"), False), (tr("Share to edit"), True)):
                action = partial(share, edit=edit)
                st.form_submit_button(words, on_click=desk.attempt, args=(action,))


def _people(desk: Desk, study: Study) -> None:
    tr = desk.tr
    for user, role in desk.store.shares(study.id).items():
        with st.container(horizontal=True, vertical_alignment="center"):
            show.words(user)
            st.badge(as_markdown(tr.say(_MAY[role])), color="gray")
            button(desk, tr("Remove"), desk.store.unshare, study.id, user, key=f"unshare-{user}")
