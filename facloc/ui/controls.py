"""Widgets that show the session's state and hand changes back to it."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from facloc.core.errors import InputError, as_entered
from facloc.core.region import Region
from facloc.core.text import text
from facloc.intake.schema import plain
from facloc.present.charts import PICK
from facloc.present.escape import as_markdown
from facloc.ui import show
from facloc.ui.session import Session
from facloc.ui.typed_numbers import as_typed, read_number

Tabs = dict[str, Callable[[], object]]  # each label, with what draws the tab


def bound(
    session: Session,
    widget: Callable[..., Any],
    label: str,
    *,
    key: str,
    value: Any,
    then: Callable[[Any], object],
    **options: Any,
) -> None:
    """A widget that always shows `value`; what the planner enters goes to `then`."""
    key = own_key(session, key)
    # Only when it differs: setting it anyway would undo a second, quick keystroke.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def changed() -> None:
        # While a fragment polls, Streamlit also calls this for a widget that has left the page.
        if (entered := st.session_state.get(key, value)) != value:
            session.attempt(_hand_over, then, label, entered)

    widget(label, key=key, on_change=changed, **_as_default(widget, value, options) | options)


def _hand_over(then: Callable[[Any], object], label: str, entered: Any) -> None:
    """A refused value is named by the control's label, and given as it was typed."""
    try:
        then(entered)
    except InputError as error:
        if not isinstance(entered, str | int):
            raise
        faults = (as_entered(fault, label, str(entered)) for fault in error.faults)
        raise InputError(*faults) from None


def _as_default(widget: Callable[..., Any], value: Any, options: Mapping[str, Any]) -> Any:
    """A value set through the session reaches the browser in one run only.

    A widget whose script loads after that run starts from its default, and reports it as a change.
    """
    if widget.__name__ == "selectbox":
        return {"index": None if value is None else options["options"].index(value)}
    return {"default" if "options" in options else "value": value}


def own_key(session: Session, key: str) -> str:
    """A key that changes whenever the browser would lose or misread the widget's value.

    It forgets the value with the page, and holds a choice by its label.
    """
    return f"{key}-{session.page}-{session.tr.tag}-{session.draft.setup.region[:8]}"


def button(
    session: Session, label: str, action: Callable[..., object], *arguments: Any, **options: Any
) -> None:
    st.button(as_markdown(label), on_click=session.attempt, args=(action, *arguments), **options)


def removable(
    session: Session, phrase: str, remove: Callable[..., object], *arguments: Any, key: str
) -> None:
    """A rule or an assumption in words, with the button that removes it."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        show.note(phrase)
        button(session, session.tr("Remove"), remove, *arguments, key=key)


def checkbox(session: Session, label: str, **options: Any) -> None:
    bound(session, st.checkbox, label, **options)


def text_field(session: Session, label: str, **options: Any) -> None:
    bound(session, st.text_input, label, **options)


def integer_field(session: Session, label: str, **options: Any) -> None:
    """Limits are left to facloc, whose messages are translated and say what would work."""
    bound(session, st.number_input, label, step=1, **options)


def select(
    session: Session,
    label: str,
    labels: Mapping[Any, str],
    *,
    then: Callable[[Any], object],
    **options: Any,
) -> None:
    """A list from which to choose one key of `labels`."""

    def chosen(key: Any) -> None:
        # The browser holds a choice by its label, and sends that back if it was since reworded.
        if key is None or key in labels:
            then(key)

    options |= {"options": list(labels), "format_func": labels.get}
    bound(session, st.selectbox, label, then=chosen, **options)


def multiselect(session: Session, label: str, labels: Mapping[Any, str], **options: Any) -> None:
    """A list from which to choose any keys of `labels`."""
    options |= {"options": list(labels), "select_all": False}
    # A value that the planner typed has no label yet.
    bound(session, st.multiselect, label, format_func=lambda one: labels.get(one, one), **options)


def site_multiselect(
    session: Session, label: str, *, value: Collection[str], **options: Any
) -> None:
    labels, blank = site_labels(session), session.tr("Choose sites")
    chosen = [site for site in labels if site in value]
    multiselect(session, label, labels, value=chosen, placeholder=blank, **options)


def switch(session: Session, label: str, labels: Mapping[Any, str], **options: Any) -> None:
    """A row of buttons, of which one is always on. Only screen readers get the `label`."""
    options |= {"options": list(labels), "format_func": labels.get, "required": True}
    bound(session, st.segmented_control, label, label_visibility="collapsed", **options)


def choice(
    session: Session,
    label: str,
    key: str,
    labels: Mapping[Any, str],
    index: int | None = 0,
    **options: Any,
) -> Any:
    """One of the keys of `labels`, at first that at `index`. Only the page itself needs it."""
    value = session.choices.get(key)
    if value not in labels:
        value = None if index is None else list(labels)[index]
    if index is None:
        options["index"] = None  # which lets the planner clear it
    widget, keep = (
        f"{key}-{hash(tuple(labels.values()))}",
        partial(session.choices.__setitem__, key),
    )
    select(session, label, labels, key=widget, value=value, then=keep, **options)
    return value


def decimal_field(
    session: Session,
    label: str,
    *,
    key: str,
    value: float | None,
    then: Callable[[Any], object],
    empty: str | None = None,
    **options: Any,
) -> None:
    """A number with either decimal mark. With `empty`, which says what that means, it may be blank.

    A browser's own number field can drop a comma, and read 45,5 as 455.
    """

    def read(typed: str) -> None:
        then(read_number(typed, label, session.tr, optional=empty is not None))

    shown = "" if value is None else as_typed(value, session.tr)
    text_field(session, label, key=key, value=shown, then=read, placeholder=empty, **options)


def model_field(
    session: Session,
    label: str,
    field: str,
    control: Callable[..., None] = decimal_field,
    **options: Any,
) -> None:
    """A `control` for one field of the draft's model. `options` may replace `value` and `then`."""
    usual = {
        "key": f"{control.__name__}-{field}",
        "value": getattr(session.draft.model, field),
        "then": lambda entered: session.ask(**{field: entered}),
    }
    control(session, label, **usual | options)


def percent_field(
    session: Session, label: str, *, value: float, then: Callable[[float], object], **options: Any
) -> None:
    """A share from 0 to 1, typed in percent."""

    def read(percent: float) -> None:
        if not 0 <= percent <= 100:
            raise InputError(text("A share lies between 0% and 100%. Choose within that."))
        then(percent / 100)

    decimal_field(session, f"{label} (%)", value=100 * value, then=read, **options)


def decimal_choice(
    session: Session,
    label: str,
    key: str,
    first: float | None = None,
    *,
    empty: str | None = None,
    **options: Any,
) -> Callable[[], Any]:
    """A field whose number only the page needs. Returns what reads it, or raises `InputError`.

    Refused text stays in the field, so that no earlier number can be used in its place.
    """
    tr, optional = session.tr, empty is not None

    def keep(typed: str) -> None:
        try:
            session.choices[key] = read_number(typed, label, tr, optional=optional)
        except InputError:
            session.choices[key] = typed

    def shown() -> str:
        held = session.choices.get(key, first)
        return held if isinstance(held, str) else "" if held is None else as_typed(held, tr)

    def read() -> float | None:
        # From the widget, since it may have been typed in just before a click.
        typed = st.session_state.get(own_key(session, key), shown())
        return read_number(typed, label, tr, optional=optional)

    text_field(session, label, key=key, value=shown(), then=keep, placeholder=empty, **options)
    return read


def tabs(session: Session, key: str, contents: Tabs) -> None:
    """Only the open tab is drawn, so that the others cost nothing."""
    labels, widget = list(map(as_markdown, contents)), own_key(session, key)

    def keep() -> None:
        session.choices[widget] = st.session_state.get(widget)

    # Streamlit forgets the open tab in any run without the tabs, as during a long solve.
    if (kept := session.choices.get(widget)) in labels and st.session_state.get(widget) != kept:
        st.session_state[widget] = kept
    drawn = st.tabs(labels, key=widget, on_change=keep)
    for tab, draw in zip(drawn, contents.values(), strict=True):
        if tab.open:
            with tab:
                draw()


def pickable_chart(
    session: Session, spec: dict[str, Any], key: str, then: Callable[[Any], object], *, alt: str
) -> None:
    """A chart whose clicked point goes to `then`, as its row of data."""
    # A new chart for each draft, because a picked point cannot be picked again.
    key = own_key(session, f"{key}-{session.draft.digest[:8]}")

    def picked() -> None:
        for point in st.session_state.get(key, {}).get("selection", {}).get(PICK) or ():
            session.attempt(then, point)

    st.vega_lite_chart(spec=spec, width="stretch", key=key, on_select=picked, alt=alt)


def open_fold(session: Session, label: str, key: str, *, at_first: bool = False) -> Iterator[None]:
    """Yields once, inside a fold, if that is open."""
    fold = st.expander(
        label, at_first, key=own_key(session, key), on_change="rerun", type="compact"
    )
    if fold.open:
        with fold:
            yield


def site_labels(session: Session) -> dict[str, str]:
    return point_labels(session.dataset.region, session.dataset.region.sites.id)


def point_labels(region: Region, points: Sequence[str]) -> dict[str, str]:
    """By id, in the order of the names. Namesakes show their id."""
    uses = Counter(region.names[point] for point in points)
    labels = {
        point: name if uses[name := region.names[point]] == 1 else f"{name} ({point})"
        for point in points
    }
    return dict(sorted(labels.items(), key=lambda item: plain(item[1])))
