"""Who is at this browser, and the screens for those who may not go on."""

import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import streamlit as st

from facloc.core.errors import InputError
from facloc.core.text import LANGUAGES, Language, text
from facloc.ui import show
from facloc.ui.sign_in import lifetime
from facloc.ui.sign_in.settings import FILE_VARIABLE, OPEN_FLAG, SignIn, is_loopback
from facloc.ui.streamlit_internals import listening_address

_in_force: SignIn | None = None


class NotAdmittedError(Exception):
    """This browser has not signed in, or its account may not enter."""


def require(sign_in: SignIn) -> None:
    """For the whole server. Only the launcher calls this, since only it can put up the gate."""
    global _in_force
    _in_force = sign_in


def admitted_user() -> str | None:
    """The planner's e-mail address in lower case; None on a server without sign-in."""
    if _in_force is None:
        _check_that_none_is_needed()
        return None
    claims = st.user.to_dict()
    if not lifetime.is_current(claims) or _in_force.refusal(claims) is not None:
        raise NotAdmittedError
    return str(claims["email"]).lower()


def sign_in_check() -> Callable[[], bool]:
    """Tells later, on any thread, whether this tab's sign-in still holds."""
    return (lambda: True) if _in_force is None else partial(lifetime.is_current, st.user.to_dict())


def _check_that_none_is_needed() -> None:
    """`streamlit run` listens before any of facloc runs; all that is left is to draw nothing."""
    exposed = not is_loopback(listening_address()) and OPEN_FLAG not in sys.argv
    if exposed or os.environ.get(FILE_VARIABLE):
        raise InputError(
            text(
                "This server was started without sign-in where it needs one, so facloc shows "
                "nothing. Start it with: facloc --sign-in FILE (see docs/hosting.md)."
            )
        )


def entrance(tr: Language, logo: Path) -> None:
    """The way in or, for an account that is refused, the reason and the way out."""
    claims = st.user.to_dict()
    refusal = _in_force.refusal(claims) if _in_force and lifetime.is_current(claims) else None
    with st.container(horizontal_alignment="center"), st.container(width=480):
        st.image(logo, width=56)
        tag = st.segmented_control(
            tr("Language"),
            list(LANGUAGES),
            default=tr.tag,
            format_func=lambda tag: LANGUAGES[tag].name,
            required=True,
            label_visibility="collapsed",
        )
        tr = LANGUAGES[tag]
        title = tr("Sign in to facloc") if refusal is None else tr("This account cannot enter")
        st.set_page_config(page_title=title)
        show.headline(title)
        if refusal is None:
            show.words(
                tr(
                    "facloc helps to decide where facilities should go. Sign in with your work "
                    "account to open it."
                )
            )
            st.button(tr("Sign in"), on_click=st.login, type="primary")
        else:
            show.faults([refusal], tr)
            st.button(tr("Use another account"), on_click=st.logout, type="primary")


def account(user: str, tr: Language) -> None:
    with st.sidebar:
        st.divider()
        show.note(tr("Signed in as {address}", address=user))
        st.button(tr("Sign out"), on_click=st.logout, icon=":material/logout:", key="sign-out")
