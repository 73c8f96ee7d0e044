"""The order of a card's fields: what is asked, what was guessed or chosen, and the rest, folded."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from facloc.core.questions import Question, Setting
from facloc.intake.travel.kinds import kind_by_content
from facloc.regions.own.assemble import Assembly
from facloc.ui.controls import open_fold
from facloc.ui.data.own.editor import cell_fields
from facloc.ui.data.own.fields import Field, setting_field
from facloc.ui.data.own.filters import new_filter, row_filter
from facloc.ui.data.own.uploads import File
from facloc.ui.session import Session

Topic = tuple[Setting, str]  # what a field sets: a question's setting, and its key


class Form:
    """Each topic has one field, whether it is asked or not."""

    def __init__(self, session: Session, file: File, done: Assembly) -> None:
        self.session, self.file, self.done, self.key = session, file, done, f"file-{file.number}"
        self.asked = {
            (one.setting, one.key): one for one in done.questions if one.role == file.role
        }
        self.urgent: list[Field] = []
        self.wide: list[Field] = []
        self.main: list[Field] = []
        self.more: list[Field] = []

    def add(
        self, topic: Topic, field: Callable[[Question | None], object], usually: list[Field]
    ) -> None:
        question = self.asked.get(topic)
        blocks = question and any(
            one.blocks and one.question == question for one in self.done.findings
        )
        if question and usually is self.more:
            usually = self.main
        (self.urgent if blocks else usually).append(partial(field, question))

    def setting(
        self, setting: Setting, holder: object, change: Callable[..., object], applies: bool = True
    ) -> None:
        """One with a single value, which `holder` has and `change` sets."""
        value, topic = getattr(holder, setting), (setting, "")
        if applies or topic in self.asked:
            field = partial(setting_field, self.session, self.key, setting, value, change)
            # A wrong unit changes every figure, so its field is never folded away.
            self.add(topic, field, self.main if value or setting is Setting.UNIT else self.more)

    def draw(self) -> None:
        """With what any table has: its encoding, its filters, and the cells at fault."""
        session, file, given = self.session, self.file, self.file.given
        self.setting(Setting.ENCODING, given, file.change, given.edited is None)
        self.setting(Setting.PART, given, file.change, applies=False)
        asked = (header for setting, header in self.asked if setting is Setting.ROWS)
        filters = list(dict.fromkeys([*given.only, *asked])) if file.sheet is not None else []
        for header in filters:
            self.add((Setting.ROWS, header), partial(row_filter, session, file, header), self.wide)
        if urgent := self.urgent + cell_fields(session, file, self.done):
            with st.container(key=f"asked-{self.key}", gap="xsmall"):
                st.caption(session.tr("To settle"))
                for field in urgent:
                    field()
        for field in self.wide:
            field()
        _in_a_grid(self.main, self.key)
        if not kind_by_content(given.source):
            for _ in open_fold(session, session.tr("More columns and options"), f"{self.key}-more"):
                _in_a_grid(self.more, f"{self.key}-more")
                new_filter(session, file, filters)


def _in_a_grid(fields: Sequence[Field], key: str) -> None:
    """style.css puts as many in a row as fit."""
    if fields:
        with st.container(key=f"fields-{key}"):
            for field in fields:
                field()
