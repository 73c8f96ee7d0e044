"""Bring your own files: demand, sites, places and roads."""

from facloc.ui import frame
from facloc.ui.data.own.page import own_data_page
from facloc.ui.session import Session


def draw(session: Session) -> None:
    own_data_page(session)


frame.page(draw)
