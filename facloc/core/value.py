"""The base of frozen, validated values that can be saved as JSON."""

import hashlib
from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainSerializer, ValidationError

from facloc.core.errors import InputError
from facloc.core.text import Text, text


class Value(BaseModel):
    """Bad arguments raise `InputError`. Validators raise it too, with their own wording."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    positional: ClassVar[tuple[str, ...]] = ()

    def __init__(self, /, *values: Any, **named: Any) -> None:
        if len(values) > len(self.positional):
            raise TypeError(f"{type(self).__name__} takes by position only {self.positional}")
        try:
            super().__init__(**dict(zip(self.positional, values, strict=False)), **named)
        except ValidationError as error:
            faults = [fault for detail in error.errors() for fault in self._reword(detail)]
            raise InputError(*faults) from None

    @classmethod
    def parse(cls, content: Mapping[str, Any]) -> Self:
        """From plain data, such as decoded JSON."""
        return cls(**content)

    @classmethod
    def _reword(cls, detail: Mapping[str, Any]) -> tuple[Text, ...]:
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            return cause.faults
        option = ".".join(str(part) for part in detail["loc"])
        if detail["type"] == "missing":
            return (text("{option} is missing. Give it a value.", option=option),)
        if detail["type"] == "extra_forbidden":
            return (
                text(
                    "There is no option called {option}. The options are {known}.",
                    option=option,
                    known=list(cls.model_fields),
                ),
            )
        return (
            text(
                "{option} cannot be {value} ({reason}). Correct it.",
                option=option,
                value=repr(detail["input"])[:60],
                reason=detail["msg"],
            ),
        )

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        current = {name: getattr(self, name) for name in type(self).model_fields}
        return type(self)(**(current | changes))

    @cached_property
    def digest(self) -> str:
        """A key that changes with any of the content."""
        return hashlib.sha256(self.model_dump_json().encode()).hexdigest()


def saved_by_name(
    kinds: Mapping[str, Any], unknown: Text
) -> tuple[BeforeValidator, PlainSerializer]:
    """For a field that holds any of `kinds`: it is saved with its `name`, and read back by that."""

    def from_plain(content: Any) -> Any:
        if not isinstance(content, dict):
            return content
        options = dict(content)
        if (name := str(options.pop("name", ""))) not in kinds:
            raise InputError(text(unknown.template, name=name, known=list(kinds)))
        return kinds[name].parse(options)

    def to_plain(value: Any) -> dict[str, Any]:
        return {"name": value.name, **value.model_dump(mode="json")}

    return BeforeValidator(from_plain), PlainSerializer(to_plain)
