"""Start the dashboard's server."""

import os
import socket
from pathlib import Path
from typing import Any

from facloc.cli.terminal import Terminal
from facloc.core.errors import InputError
from facloc.core.resources import APP_SCRIPT
from facloc.core.text import text
from facloc.ui.sign_in.settings import (
    BASE_PATH,
    FILE_VARIABLE,
    OPEN_FLAG,
    SignIn,
    is_loopback,
    read_sign_in,
)

LOOPBACK = "127.0.0.1"
USUAL_PORTS = range(8501, 8601)


def serve(
    address: str,
    port: int | None,
    *,
    browser: bool,
    allow_no_sign_in: bool,
    sign_in_file: Path | None,
    base_path: str | None,
) -> None:
    sign_in = None if sign_in_file is None else read_sign_in(sign_in_file)
    if sign_in is None and not is_loopback(address) and not allow_no_sign_in:
        raise InputError(
            text(
                "With no sign-in, anyone who reaches {address} could read and change your studies. "
                "Add --sign-in FILE (see docs/hosting.md), leave out --address, or add "
                "--allow-no-sign-in.",
                address=address,
            )
        )
    base_path = _base_path(base_path, sign_in)
    port = _free_port(address, port)

    # Imported late, because the other commands need none of it.
    from facloc.ui import streamlit_internals
    from facloc.ui.services import services

    streamlit_internals.keep_address_private()
    services()  # the workers warm up while the browser opens
    options = streamlit_internals.server_options(
        address, port, base_path, browser=browser and sign_in is None
    )
    own_url = f"http://{f'[{address}]' if ':' in address else address}:{port}{base_path}"
    print(f"facloc: {own_url if sign_in is None else sign_in.url}", flush=True)
    if sign_in is None:
        streamlit_internals.run_server(APP_SCRIPT, options, [OPEN_FLAG] if allow_no_sign_in else [])
    else:
        os.environ[FILE_VARIABLE] = str(sign_in_file)  # the frame then never draws without it
        _serve_behind_gate(sign_in, options)


def _serve_behind_gate(sign_in: SignIn, options: dict[str, Any]) -> None:
    from starlette.middleware import Middleware

    from facloc.ui.frame import TITLES
    from facloc.ui.sign_in import screens
    from facloc.ui.sign_in.gate import Gate
    from facloc.ui.streamlit_internals import run_server_with_sign_in

    if not sign_in.allowed:
        nobody = text("The list allowed is empty, so nobody can enter. Add addresses or domains.")
        Terminal.for_user().complain([nobody])
    screens.require(sign_in)
    gate = Middleware(Gate, sign_in, TITLES)
    run_server_with_sign_in(APP_SCRIPT, options, sign_in.for_streamlit(), [gate])


def _base_path(given: str | None, sign_in: SignIn | None) -> str:
    """Empty, or like "/facloc"."""
    if given is None:
        return "" if sign_in is None else sign_in.base_path
    path = f"/{given.strip('/')}".rstrip("/")
    if not BASE_PATH.fullmatch(path):
        raise InputError(
            text(
                "--base-path cannot be “{path}”. Use letters, digits and hyphens, as in /facloc.",
                path=given,
            )
        )
    if sign_in is not None and path != sign_in.base_path:
        raise InputError(
            text(
                "--base-path {path} is not the path of the sign-in file's url, {url}. Make them "
                "agree, or leave out --base-path.",
                path=given,
                url=sign_in.url,
            )
        )
    return path


def _free_port(address: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    ports, reason = [wanted] if wanted else USUAL_PORTS, ""
    for port in ports:
        try:
            with socket.create_server((address, port), family=family):
                return port
        except OSError as error:
            reason = error.strerror or ""
    raise InputError(
        text(
            "The dashboard cannot listen on {address}, port {port} ({reason}). Choose another "
            "--port or --address.",
            address=address,
            port=str(ports[0]),
            reason=reason,
        )
    )
