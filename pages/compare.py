"""Which plan is better, and for whom?"""

import streamlit as st

from facloc.ui import frame, show
from facloc.ui.examine import comparing
from facloc.ui.session import Session
from facloc.ui.take_away import downloads


def draw(session: Session) -> None:
    tr = session.tr
    if (comparison := comparing.chosen_comparison(session)) is None:
        return
    with st.sidebar:
        show.title(tr("Take away"))
        downloads(session, comparison)
    comparing.overview(session, comparison)
    before, after = comparing.two_maps(session, comparison)
    comparing.detail(session, comparison, before, after)


frame.page(draw)
