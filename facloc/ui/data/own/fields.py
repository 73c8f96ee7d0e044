"""Fields that the cards of tables and of travel share."""

from collections.abc import Callable

from facloc.intake.sheet import Sheet
from facloc.ui.controls import select, text_field
from facloc.ui.session import Session


def part_select(session: Session, key: str, sheet: Sheet, then: Callable[[str], object]) -> None:
    labels = dict(zip(sheet.parts, sheet.parts, strict=True))
    select(
        session,
        session.tr("Sheet or layer"),
        labels,
        key=f"{key}-part",
        value=sheet.part,
        then=then,
    )


def decimal_select(
    session: Session, key: str, mark: str | None, change: Callable[..., object]
) -> None:
    select(
        session,
        session.tr("Decimal mark"),
        {"": session.tr("From the file"), ",": "1.234,5", ".": "1,234.5"},
        key=f"{key}-decimal",
        value=mark or "",
        then=lambda chosen: change(decimal=chosen or None),
    )


def crs_field(session: Session, key: str, crs: str | None, change: Callable[..., object]) -> None:
    text_field(
        session,
        session.tr("Coordinate system"),
        key=f"{key}-crs",
        value=crs or "",
        then=lambda typed: change(crs=typed.strip() or None),
        placeholder=session.tr("From the file"),
        help=session.tr("For coordinates in metres. Give its code, such as EPSG:31983."),
    )
