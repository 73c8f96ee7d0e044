"""Every use of a Python name, option or route that Streamlit may change without notice.

Its test ids and classes are in `style.css` and `widgets.js`, and its words in `chrome.py`.
"""

import json
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from streamlit import config, net_util, runtime
from streamlit.auth_util import get_cookie_with_chunks
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.web import bootstrap
from streamlit.web.server.starlette import starlette_server_config
from streamlit.web.server.starlette.starlette_app_utils import decode_signed_value

Container = DeltaGenerator

LOGIN, LOGOUT, CALLBACK = "/auth/login", "/auth/logout", "/oauth2callback"
SIGN_IN_SECONDS = starlette_server_config.AUTH_COOKIE_MAX_AGE_SECONDS
_USER_COOKIE = starlette_server_config.USER_COOKIE_NAME


def server_options(address: str, port: int, base_path: str, *, browser: bool) -> dict[str, Any]:
    """These outrank the user's own Streamlit settings and environment."""
    return {
        "server.address": address,
        "server.port": port,
        "server.baseUrlPath": base_path.removeprefix("/"),
        "server.headless": not browser,
        "browser.gatherUsageStats": False,
        "client.showErrorDetails": "none",
        "logger.hideWelcomeMessage": True,  # or Streamlit may advertise its add-ons on the page
    }


def run_server(script: Path, options: dict[str, Any], arguments: list[str]) -> None:
    _load_options(script, options)
    bootstrap.run(str(script), False, arguments, options)


def run_server_with_sign_in(
    script: Path, options: dict[str, Any], auth: dict[str, Any], middleware: Sequence[Middleware]
) -> None:
    _load_options(script, options)
    sys.argv = [str(script)]  # App.run looks for .streamlit/ beside the program
    st.App(script, secrets={"auth": auth}, middleware=middleware).run(config=options)


def _load_options(script: Path, options: dict[str, Any]) -> None:
    config._main_script_path = str(script)  # as `streamlit run` does, to find .streamlit/
    bootstrap.load_config_options(options)


def listening_address() -> str:
    """Empty if Streamlit listens on all."""
    return st.get_option("server.address") or ""


def keep_address_private() -> None:
    """Streamlit asks an outside service for this machine's IP, and has no option against it.

    It does so even on loopback, when a request comes from an origin that it does not know.
    """
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]


def session_id() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""


def is_connected(session: str) -> bool:
    return not runtime.exists() or runtime.get_instance().is_active_session(session)


def rerun_sessions(whose: Callable[[Mapping[str, Any]], bool]) -> None:
    """Run the page again in each open tab whose user's claims fit. Only on the event loop."""
    for active in runtime.get_instance()._session_mgr.list_active_sessions():
        if whose(active.session._user_info):
            active.session.request_rerun(active.session._client_state)


def sign_in_routes(page: str) -> str:
    """A pattern for all that the sign-in screen needs, given one for the pages' paths."""
    # Streamlit's client looks for _stcore under the page's own path too.
    return rf"/[^/]*|/static/.+|{LOGIN}|{LOGOUT}|{page}(/?|/_stcore/(health|host-config|stream))"


def cookie_claims(cookies: Mapping[str, str], secret: str) -> dict[str, Any]:
    """The ID token's claims and the site's `origin`; empty without a validly signed cookie."""

    def signed(name: str) -> bytes | None:
        value = cookies.get(name, "").encode()
        return decode_signed_value(secret, name, value) if value else None

    claims: dict[str, Any] = json.loads(get_cookie_with_chunks(signed, _USER_COOKIE) or "{}")
    return claims


def user_cookies(set_cookies: Iterable[str]) -> list[str]:
    """Those of a response's Set-Cookie headers that start or clear a sign-in."""
    return [cookie for cookie in set_cookies if cookie.startswith(f"{_USER_COOKIE}=")]
