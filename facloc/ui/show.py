"""Put words and tables on the page. Everything that may hold users' text goes through here."""

import json
import re
import sys
from collections.abc import Iterable
from functools import cache, partial
from pathlib import Path
from typing import Any

import streamlit as st

from facloc.core.columns import Form
from facloc.core.text import Language, Text
from facloc.present.charts import lines_chart
from facloc.present.credits import OSM_LICENCE
from facloc.present.escape import as_html, as_markdown
from facloc.present.table import MISSING, Column, Table
from facloc.ui.chrome import chrome_words

_AMOUNT = re.compile(r"(\d[\d.,]* (?:km|min)\b)")  # a line must not break before the unit
SHORT_TEXT = 24  # characters; a column of no more does not wrap
FEW_COLUMNS = 4
# Beyond this, a browser in the page's language writes the numbers: pandas takes seconds.
MOST_CELLS_WORDED = 100_000


@cache
def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def style(tr: Language) -> None:
    choose = json.dumps(tr("Choose a file"), ensure_ascii=False)
    st.html(f"<style>:root{{--choose-file:{choose}}}{_asset('style.css')}</style>")
    chrome = json.dumps(chrome_words(tr))
    script = _asset("history.js") + _asset("whole_numbers.js")
    script += _asset("widgets.js").replace("WORDS", chrome)
    st.sidebar.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def headline(sentence: str, rest: str = "", *, small: bool = False) -> None:
    """The `rest` is said more quietly."""
    tag = "p" if small else "h2"
    parts = enumerate(map(as_html, _AMOUNT.split(sentence)))
    said = "".join(f'<span class="nowrap">{part}</span>' if at % 2 else part for at, part in parts)
    said += f' <span class="rest">{as_html(rest)}</span>' if rest else ""
    st.html(f'<{tag} class="headline">{said}</{tag}>')


def title(name: str) -> None:
    st.html(f'<h3 class="title">{as_html(name)}</h3>')


def words(sentence: str) -> None:
    st.html(f'<p class="words">{as_html(sentence)}</p>')


def note(sentence: str) -> None:
    st.html(f'<p class="note">{as_html(sentence)}</p>')


def one_line(sentences: str, more: Iterable[str], tr: Language) -> None:
    """As much of the `sentences` as fits on a line. A click shows them all, and `more`."""
    rest = "".join(f'<p class="note">{as_html(one)}</p>' for one in more if one)
    label = tr("More")
    summary = f'<summary data-more="{as_html(label)}"><span>{as_html(sentences)}</span></summary>'
    st.html(f'<details class="one-line">{summary}{rest}</details>')


def bullets(sentences: Iterable[str]) -> None:
    items = "".join(f"<li>{_linked(sentence)}</li>" for sentence in sentences)
    st.html(f'<ul class="bullets">{items}</ul>')


def _linked(sentence: str) -> str:
    """Of all addresses, only that of OpenStreetMap's licence becomes a link."""
    link = f'<a href="{OSM_LICENCE}" target="_blank" rel="noopener">{OSM_LICENCE}</a>'
    return link.join(map(as_html, sentence.split(OSM_LICENCE)))


def faults(found: Iterable[Text], tr: Language) -> None:
    for fault in dict.fromkeys(map(tr.say, found)):
        st.error(as_markdown(fault), icon=":material/error:")


def warnings(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        st.warning(as_markdown(sentence), icon=":material/warning:")


def sheet(table: Table, tr: Language) -> None:
    """A short table to read whole; long cells wrap."""

    def kind_of(column: Column) -> str:
        if not column.is_text:
            return "number"
        return "nowrap" if max(map(len, column.shown(tr)), default=0) <= SHORT_TEXT else "long"

    kinds = [f' class="{kind_of(column)}"' for column in table.columns]

    def row(tag: str, cells: Iterable[str]) -> str:
        pairs = zip(kinds, cells, strict=True)
        return "<tr>" + "".join(f"<{tag}{kind}>{as_html(cell)}</{tag}>" for kind, cell in pairs)

    head = row("th", (column.label for column in table.columns))
    body = "".join(row("td", cells) for cells in table.rows(tr))
    st.html(
        f'<div class="sheet"><table aria-label="{as_html(table.title)}">'
        f"<thead>{head}</thead><tbody>{body}</tbody></table></div>"
    )


def chart(spec: dict[str, Any], alt: str) -> None:
    st.vega_lite_chart(spec=spec, width="stretch", alt=alt)


def chart_and_sheet(table: Table, tr: Language, *, y_title: str) -> None:
    """The table, under a chart of its columns of numbers against the first."""
    across, *series = (column for column in table.columns if not column.is_text)
    lines = {
        one.label: [(x, y) for x, y in zip(across.values, one.values, strict=True) if y is not None]
        for one in series
    }
    spec = lines_chart(lines, tr, x_title=across.label, y_title=y_title, percent=across.percent)
    chart(spec, table.title)
    sheet(table, tr)


def grid(table: Table, tr: Language) -> None:
    """A long table to sort and search."""
    import pandas as pd  # late, because the first screen has no grid

    if not len(table):
        note(tr("There are none."))
        return
    # Keyed by position, since labels can repeat.
    columns = {str(position): column for position, column in enumerate(table.columns)}
    frame = pd.DataFrame({key: [x for x, _ in one.cells()] for key, one in columns.items()})
    forms = {key: partial(one.form.show, tr=tr) for key, one in columns.items() if one.form}
    headers: dict[str, Any] = {key: one.label for key, one in columns.items()}
    shown: Any
    if frame.size > MOST_CELLS_WORDED and (st.context.locale or "")[:2] == tr.code[:2]:
        numbers = {key: one.form for key, one in columns.items() if one.form}
        # The browser would cut the further digits off.
        shown = frame.round({key: _digits(form) for key, form in numbers.items()})
        headers |= {key: _worded_by_browser(headers[key], form) for key, form in numbers.items()}
    else:
        pd.set_option("styler.render.max_elements", sys.maxsize)
        shown = frame.style.format(forms)  # type: ignore[arg-type]
    st.dataframe(
        shown,
        column_config=headers,
        hide_index=True,
        # Stretched, a few columns would set their numbers far from their headers.
        width="content" if len(columns) <= FEW_COLUMNS else "stretch",
        placeholder=MISSING,
        alt=table.title,
    )


def _worded_by_browser(label: str, form: Form) -> Any:
    return st.column_config.NumberColumn(
        label, format="percent" if form.percent else "localized", step=float(f"1e-{_digits(form)}")
    )


def _digits(form: Form) -> int:
    return form.decimals + 2 * form.percent
