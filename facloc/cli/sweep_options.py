"""From what is typed after `facloc sweep` to regions, numbers of sites and a model."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from facloc.cli.solving import form_of, option_fields, read_option
from facloc.core.errors import InputError
from facloc.core.problem import Problem
from facloc.core.region import Region
from facloc.core.text import text
from facloc.models.base import Model
from facloc.models.presenter import usual_model
from facloc.models.registry import MODELS
from facloc.regions.cases import load_region, state_with
from facloc.regions.states import BRAZIL, STATES, state_title
from facloc.studies.sweep.grid import can_sweep, check_size

_ALL_STATES = ("all", "todos")


def site_counts(entries: Sequence[str]) -> list[int]:
    """From such as "5,10,20-30" or, in steps of 10, "10-100:10"."""
    counts: set[int] = set()
    for part in _parts(entries):
        found = re.fullmatch(r"(\d{1,9})(?:\s*[-–]\s*(\d{1,9})(?::(\d{1,9}))?)?", part)
        first, last, step = (
            (int(found[1]), int(found[2] or found[1]), int(found[3] or 1)) if found else (0, 0, 0)
        )
        if not (1 <= first <= last and step):
            raise InputError(
                text(
                    "--p cannot hold “{part}”. Give whole numbers from 1 and rising ranges, such "
                    "as 5,10,20-30 or, in steps of 10, 10-100:10.",
                    part=part,
                )
            )
        check_size(len(more := range(first, last + 1, step)))
        counts.update(more)
    return sorted(counts)


def regions(
    states: Sequence[str], cases: Sequence[str], service: str | None = None
) -> dict[str, Region]:
    """By code: a state's abbreviation, or the name of a case or of its folder."""
    code_of = {state_title(code)["en"]: code for code in (*STATES, BRAZIL)}
    found = {
        code: state_with(code, service)
        for part in _parts(states)
        for code in (STATES if part.lower() in _ALL_STATES else [code_of[state_title(part)["en"]]])
    }
    for case in cases:
        region, code = load_region(case, service=service), Path(case).resolve().name
        if found.setdefault(code, region).digest != region.digest:
            raise InputError(text("Two regions are called {code}. Rename one folder.", code=code))
    return found


def model_kind(name: str, method: str | None) -> type[Model]:
    known = {key: kind for key, kind in MODELS.items() if can_sweep(kind)}
    if name not in known:
        raise InputError(
            text(
                "A sweep needs a model with one number of sites, and {name} is none. Choose "
                "from: {known}.",
                name=name,
                known=", ".join(known),
            )
        )
    known[name].method_name(method)  # refused now, not in every row
    return known[name]


def model_options(kind: type[Model], words: Sequence[str]) -> dict[str, Any]:
    """The words that `sweep` itself does not know, read as `facloc solve` reads them."""
    fields = {f"--{field.replace('_', '-')}": field for field in option_fields(kind)}
    typed: dict[str, Any] = {}
    rest = iter(words)
    for word in rest:
        option, equals, attached = word.partition("=")
        if (field := fields.get(option)) is None:
            raise InputError(
                text(
                    "{option} is an option of neither sweep nor {model}. The model's are: {known}.",
                    option=option,
                    model=kind.name,
                    known=", ".join(fields),
                )
            )
        if kind.model_fields[field].annotation is bool:
            typed[field] = attached if equals else True
        elif (value := attached if equals else next(rest, None)) is None:
            raise InputError(text("{option} is missing. Give it a value.", option=option))
        else:
            typed[field] = [*typed.get(field, ()), value] if form_of(kind, field) else value
    return typed


def model_for(kind: type[Model], typed: dict[str, Any], region: Region, problem: Problem) -> Model:
    """What is not typed takes the region's usual value, which stays the same for every p."""
    given = {
        field: read_option(form_of(kind, field), value, region) for field, value in typed.items()
    }
    return usual_model(kind, problem, region.usual_site_count, **given)


def _parts(entries: Sequence[str]) -> list[str]:
    return [part.strip() for entry in entries for part in entry.split(",")]
