"""Fields that the cards of tables and of travel share."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from facloc.intake.sheet import Sheet
from facloc.ui.controls import bound
from facloc.ui.desk import Desk


def select(
    desk: Desk,
    label: str,
    key: str,
    labels: Mapping[str, str],
    value: str,
    then: Callable[[str], object],
    **options: Any,
) -> None:
    bound(
        desk,
        st.selectbox,
        label,
        key=key,
        value=str(value),
        then=then,
        options=list(labels),
        format_func=labels.get,
        **options,
    )


def part_select(desk: Desk, key: str, sheet: Sheet, then: Callable[[str], object]) -> None:
    labels = dict(zip(sheet.parts, sheet.parts, strict=True))
    select(desk, desk.tr("Sheet or layer"), f"{key}-part", labels, sheet.part, then)


def decimal_select(desk: Desk, key: str, mark: str | None, change: Callable[..., object]) -> None:
    select(
        desk,
        desk.tr("Decimal mark"),
        f"{key}-decimal",
        {"": desk.tr("From the file"), ",": "1.234,5", ".": "1,234.5"},
        mark or "",
        lambda chosen: change(decimal=chosen or None),
    )


def crs_field(desk: Desk, key: str, crs: str | None, change: Callable[..., object]) -> None:
    bound(
        desk,
        st.text_input,
        desk.tr("Coordinate system"),
        key=f"{key}-crs",
        value=crs or "",
        then=lambda typed: change(crs=typed.strip() or None),
        placeholder=desk.tr("From the file"),
        help=desk.tr("For coordinates in metres. Give its code, such as EPSG:31983."),
    )
