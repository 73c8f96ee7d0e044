"""Whose a study is, and the menu in which its owner shares it."""

from functools import partial
from urllib.parse import urlencode

import streamlit as st

from facloc.core.text import text
from facloc.present.escape import as_markdown
from facloc.studies.access import AccessLevel
from facloc.studies.store import Study
from facloc.ui import show
from facloc.ui.controls import button, own_key
from facloc.ui.session import Session

_MAY = {AccessLevel.VIEWER: text("Can view"), AccessLevel.EDITOR: text("Can edit")}


def label(session: Session, study: Study) -> str:
    """Two owners' studies can have the same name."""
    return study.name if study.owner in (None, session.user) else f"{study.name} ({study.owner})"


def standing(session: Session, study: Study) -> None:
    tr, owner = session.tr, study.owner or ""
    if study.role == AccessLevel.VIEWER:
        show.note(
            tr(
                "{owner} lets you view this study. What you save goes to a study of your own.",
                owner=owner,
            )
        )
    elif study.role == AccessLevel.EDITOR:
        show.note(tr("{owner} lets you edit this study.", owner=owner))
    elif session.user is not None:
        users = list(session.store.shares(study.id))
        show.note(
            tr("Your study, shared with {users}.", users=users)
            if users
            else tr("Your study. Nobody else can open it until you share it.")
        )


def share_menu(session: Session, study: Study) -> None:
    tr = session.tr
    with st.popover(tr("Share"), icon=":material/link:"), st.container(width=460):
        if session.user is None:
            show.words(tr("This address opens the study for anyone who can reach this server."))
        else:
            _invitation(session, study)
            _people(session, study)
            show.note(tr("No e-mail is sent. They find it under Saved studies, or by this link:"))
        link = f"{st.context.url}?{urlencode({'study': study.id})}"
        st.code(link, language=None, wrap_lines=True)
        if session.user is None:
            show.note(tr("To move it to another computer, export it and import it there."))


def _invitation(session: Session, study: Study) -> None:
    tr, key = session.tr, own_key(session, f"share-{study.id}")

    def share(*, edit: bool) -> None:
        session.store.share(study.id, st.session_state[key], edit=edit)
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
                st.form_submit_button(words, on_click=session.attempt, args=(action,))


def _people(session: Session, study: Study) -> None:
    tr = session.tr
    for user, role in session.store.shares(study.id).items():
        with st.container(horizontal=True, vertical_alignment="center"):
            show.words(user)
            st.badge(as_markdown(tr.say(_MAY[role])), color="gray")
            button(
                session, tr("Remove"), session.store.unshare, study.id, user, key=f"unshare-{user}"
            )
