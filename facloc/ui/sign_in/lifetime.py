"""When a sign-in is over. Streamlit reads its cookie only once, as a tab connects."""

import time
from collections.abc import Mapping
from typing import Any

from facloc.ui.streamlit_internals import SIGN_IN_SECONDS, rerun_sessions

_ended: set[tuple[str, ...]] = set()


def _key(claims: Mapping[str, Any]) -> tuple[str, ...]:
    """The tabs of one browser share it. The same person's other browsers have their own."""
    return tuple(str(claims.get(name)) for name in ("iss", "sub", "iat", "nonce"))


def is_current(claims: Mapping[str, Any]) -> bool:
    return (
        claims.get("is_logged_in") is True
        and _key(claims) not in _ended
        and time.time() < float(claims.get("iat", 0)) + SIGN_IN_SECONDS
    )


def end(claims: Mapping[str, Any]) -> None:
    """Every tab of this sign-in loses its powers, and goes to the sign-in screen."""
    if is_current(claims):
        _ended.add(_key(claims))
        rerun_sessions(lambda other: _key(other) == _key(claims))
