"""Which plan is better, and for whom?"""

import streamlit as st

from facloc.ui import frame, show
from facloc.ui.desk import Desk
from facloc.ui.examine import comparing
from facloc.ui.take_away import downloads


def draw(desk: Desk) -> None:
    tr = desk.tr
    if (comparison := comparing.chosen_comparison(desk)) is None:
        return
    with st.sidebar:
        show.title(tr("Take away"))
        downloads(desk, comparison)
    comparing.overview(desk, comparison)
    before, after = comparing.two_maps(desk, comparison)
    comparing.detail(desk, comparison, before, after)


frame.page(draw)
