"""The checks that a problem's data must pass: one named check per kind of fault."""

from collections import Counter
from collections.abc import Iterator, Mapping
from mmap import mmap
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.core.errors import InputError
from facloc.core.text import Text, counted, text
from facloc.core.travel import Matrix, Travel

Fields = Mapping[str, Any]

# Products and sums of values up to this size stay far from overflow.
LARGEST_VALUE = 1e100

# What each axis of each field runs over; "" is an axis of any length.
AXES = {
    "travel": ("place", "site"),
    "demand": ("place",),
    "priority": ("place",),
    "fixed_cost": ("site",),
    "capacity": ("site",),
    "supply": ("site",),
    "period_demand": ("", "place"),
    "site_travel": ("site", "site"),
    "return_travel": ("place", "site"),
}
_MAY_BE_INFINITE = {"travel", "site_travel", "return_travel", "capacity"}
_CHECKED_AT_ONCE = 2**17
# Large read-only matrices that have passed, by id: many problems share one.
_sound: WeakValueDictionary[int, Floats] = WeakValueDictionary()


def as_held(name: str, values: Any) -> Floats | Travel:
    """A matrix is held as numbers, which are checked. Other forms of travel stay as they are."""
    if isinstance(values, Matrix):
        values = values.values
    return values if isinstance(values, Travel) else as_numbers(name, values)


def as_numbers(name: str, values: Any) -> Floats:
    """A read-only array of floats that the caller cannot change afterwards."""
    if (
        type(values) is np.ndarray
        and values.dtype == np.float64
        and values.flags.c_contiguous
        and _is_frozen(values)
    ):
        return values
    try:
        if np.ma.is_masked(values):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        numbers = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            text(
                "{name} holds something other than numbers, or rows of unequal length. "
                "Give numbers only, the same count in every row.",
                name=name,
            )
        ) from None
    numbers.flags.writeable = False
    return numbers


def _is_frozen(values: Any) -> bool:
    """Whether neither the array nor what it is a view of can be written to."""
    if not isinstance(values, np.ndarray) or values.flags.writeable:
        return False
    return values.base is None or isinstance(values.base, mmap) or _is_frozen(values.base)


def faults_in(fields: Fields) -> list[Text]:
    # Faults in values are reported by name, which needs the shapes to be right.
    return list(_wrong_shapes(fields)) or [
        *_repeated_ids(fields),
        *_unknown_existing(fields),
        *_bad_levels(fields),
        *_bad_period_names(fields),
        *_bad_values(fields),
        *_zero_priority(fields),
    ]


def _wrong_shapes(fields: Fields) -> Iterator[Text]:
    length = {"place": len(fields["place_ids"]), "site": len(fields["site_ids"])}
    shapes = {name: fields[name].shape for name in AXES if fields[name] is not None}
    shapes |= {name: (len(fields[name]),) for name in ("place_names", "site_names")}
    for table in ("groups", "site_groups", "site_values"):
        shapes |= {f"{table}[{name}]": (len(column),) for name, column in fields[table].items()}
    for name, shape in shapes.items():
        axes = AXES.get(name, ("site",) if name.startswith("site_") else ("place",))
        wanted = tuple(length.get(axis, shape[0] if shape else 1) for axis in axes)
        if shape != wanted:
            yield text(
                "{name} has shape {shape}, but there are {places} places and {sites} sites. "
                "Give it shape {wanted}.",
                name=name,
                shape=str(shape),
                wanted=str(wanted),
                places=length["place"],
                sites=length["site"],
            )


def _repeated_ids(fields: Fields) -> Iterator[Text]:
    for name in ("place_ids", "site_ids"):
        uses: Counter[str] = Counter(fields[name])
        if repeated := [one for one, count in uses.items() if count > 1]:
            yield text("{name} repeats {ids}. Give each its own id.", name=name, ids=repeated)


def _unknown_existing(fields: Fields) -> Iterator[Text]:
    if unknown := sorted(set(fields["existing"]) - set(fields["site_ids"])):
        yield text(
            "existing names {unknown}, which is not among the sites. Use ids such as {examples}.",
            unknown=unknown,
            examples=fields["site_ids"][:3],
        )


def _bad_levels(fields: Fields) -> Iterator[Text]:
    if bad := [site for site, level in fields["existing_levels"].items() if level not in (1, 2, 3)]:
        yield text("The level of {sites} is not 1, 2 or 3. Give one of those.", sites=bad)
    counts = fields["existing_vehicles"].items()
    if bad := [site for site, count in counts if count not in range(1, 100_000)]:
        yield text("The vehicles at {sites} are not a whole number above 0. Give one.", sites=bad)


def _bad_period_names(fields: Fields) -> Iterator[Text]:
    names, demand = fields["period_names"], fields["period_demand"]
    if names and (demand is None or len(names) != len(demand) or len(set(names)) < len(names)):
        yield text("period_names does not fit period_demand. Give each row its own name.")


def _bad_values(fields: Fields) -> Iterator[Text]:
    for name in AXES:
        values = fields[name]
        is_repeated = name == "site_travel" and values is fields["travel"]
        if is_repeated or not isinstance(values, np.ndarray):
            continue
        if values.size > _CHECKED_AT_ONCE and name in _MAY_BE_INFINITE and _is_sound(values):
            continue
        if (missing := np.isnan(values)).any():
            yield text(
                "{name} is missing (NaN) at {where}. Give a number; for travel, inf means no "
                "route.",
                name=name,
                where=_where(fields, name, missing),
            )
        if (negative := values < 0).any():
            yield text(
                "{name} is negative at {where}. Give zero or more.",
                name=name,
                where=_where(fields, name, negative),
            )
        huge = values > LARGEST_VALUE
        if name in _MAY_BE_INFINITE:
            huge &= np.isfinite(values)
        if huge.any():
            yield text(
                "{name} is infinite or too large at {where}. Give an ordinary number; for "
                "travel, inf means no route.",
                name=name,
                where=_where(fields, name, huge),
            )


def _zero_priority(fields: Fields) -> Iterator[Text]:
    if fields["priority"] is not None and (zero := fields["priority"] == 0).any():
        yield text(
            "priority is 0 at {where}. Give more than 0, or set that demand to zero.",
            where=_where(fields, "priority", zero),
        )


def _is_sound(values: Floats) -> bool:
    """A quick look that needs no array of the same size."""
    if id(values) not in _sound:
        for part in np.array_split(values.ravel(), values.size // _CHECKED_AT_ONCE):
            if not part.min() >= 0 or (
                part.max() > LARGEST_VALUE and np.isfinite(part[part > LARGEST_VALUE]).any()
            ):
                return False
        _sound[id(values)] = values
    return True


def _where(fields: Fields, name: str, faulty: Flags) -> Text:
    first = np.unravel_index(np.argmax(faulty), faulty.shape)
    cell = " → ".join(
        fields[f"{axis}_names"][position] if axis else str(position)
        for axis, position in zip(AXES[name], first, strict=True)
    )
    if others := int(faulty.sum()) - 1:
        return counted(
            "[{cell}] and {count} other entry",
            "[{cell}] and {count} other entries",
            others,
            cell=cell,
        )
    return text("[{cell}]", cell=cell)
