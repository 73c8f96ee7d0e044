"""The pages' routes, and the ways from one page to another."""

from collections.abc import Callable

import streamlit as st

HOME, START, OWN_DATA = "locate", "start", "own_data"


def page_at(route: str, title: str = "", draw: Callable[[], None] = lambda: None) -> st.Page:
    """Streamlit knows a page by its path, so a link needs only the `route`."""
    path = "home" if route == HOME else route
    return st.Page(draw, title=title or route, url_path=path, default=route == HOME)


def go_to(route: str) -> None:
    st.switch_page(page_at(route))
