"""How a value shows in a notebook."""

from collections.abc import Iterable, Mapping
from html import escape

from facloc.core.text import ENGLISH


def summary(title: str, facts: Mapping[str, object], notes: Iterable[str] = ()) -> str:
    """A table of the facts that are not None, then the notes, as HTML."""
    rows = "".join(
        f"<tr><th>{escape(name)}</th><td>{escape(_shown(value))}</td></tr>"
        for name, value in facts.items()
        if value is not None
    )
    listed = "".join(f"<li>{escape(note)}</li>" for note in notes)
    # The classes keep MathJax from reading a name between two $ signs as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(title)}</b>'
        f"<table>{rows}</table><ul>{listed}</ul></div>"
    )


def as_figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return ENGLISH.join(value)
    return as_figure(value) if isinstance(value, float) else str(value)
