"""Bring your own files: demand, sites, places and roads."""

from facloc.ui import frame
from facloc.ui.data.own.page import own_data_page
from facloc.ui.desk import Desk


def draw(desk: Desk) -> None:
    own_data_page(desk)


frame.page(draw)
