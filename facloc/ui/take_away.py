"""Download buttons for the report and the exports."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from facloc.core.errors import InputError
from facloc.present.comparison import Comparison
from facloc.present.files.exports import EXPORTS, file_stem
from facloc.ui.session import NO_LONGER_SHARED, Session


def downloads(session: Session, comparison: Comparison) -> None:
    """Each file is made only when it is asked for."""
    title = session.title_for(comparison.dataset.region)
    for name, export in EXPORTS.items():
        if not export.suit(comparison):
            continue
        st.download_button(
            comparison.tr.say(export.label),
            partial(if_still_shared, session, partial(export.write, comparison, title)),
            file_name=file_stem(title) + export.ending,
            mime=export.media_type,
            on_click="ignore",
            icon=":material/download:",
            type="primary" if name == "html" else "secondary",
            width="stretch",
        )


def if_still_shared(session: Session, write: Callable[[], bytes]) -> bytes:
    """A download does not run the page, where access is otherwise checked."""
    if session.has_lost_access():
        raise InputError(NO_LONGER_SHARED)
    return write()
