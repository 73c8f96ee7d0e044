"""Whom the sign-in file admits, and when nothing starts or draws. No test here listens."""

import json
import sys
import time

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from facloc.cli import dashboard
from facloc.core.resources import APP_SCRIPT
from facloc.ui.sign_in import lifetime, screens
from facloc.ui.sign_in.settings import read_sign_in

SETTINGS = {
    "url": "https://Planning.example.org:443/facloc/",
    "provider": "https://login.example.org/",
    "client_id": "facloc",
    "client_secret": "secret",
    "cookie_secret": "c" * 32,
    "allowed": ["Work.example.org", "@example.net", "Guest@example.com"],
}
GOOGLE = {"iss": "https://accounts.google.com", "email_verified": True}


class WouldListenError(Exception):
    pass


@pytest.fixture(autouse=True)
def never_listen(monkeypatch):
    def stop(*_):
        raise WouldListenError

    monkeypatch.setattr(dashboard, "_free_port", stop)


@pytest.fixture
def settings(tmp_path):
    def write(**changes):
        lines = [f"{k} = {json.dumps(v)}" for k, v in (SETTINGS | changes).items() if v is not None]
        (path := tmp_path / "sign-in.toml").write_text("\n".join(lines), encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    ("claims", "words"),
    [
        ({"email": "a@WORK.example.org", "email_verified": True}, None),
        ({"email": "a@example.net", "email_verified": "true"}, None),
        ({"email": "guest@Example.com"}, None),
        ({"email": "other@example.com"}, "not on the list"),
        ({"email": "a@example.org"}, "not on the list"),
        ({"email": "a@sub.work.example.org"}, "not on the list"),
        ({"email": "a@network.example.org"}, "not on the list"),
        ({"email": "a@work.example.org.example.com"}, "not on the list"),
        ({"email": "a@example.net", "email_verified": False}, "not verified"),
        ({"email": "a@example.net", "email_verified": "false"}, "not verified"),
        ({"email": "a@example.net", "xms_edov": True}, None),
        ({"email": "a@example.net", "xms_edov": "1"}, None),
        ({"email": "a@example.net", "xms_edov": False}, "not verified"),
        ({"email": "guest@example.com", "xms_edov": "0", "email_verified": True}, "not verified"),
        (GOOGLE | {"email": "a@example.net", "hd": "example.net"}, None),
        (GOOGLE | {"email": "guest@example.com"}, None),
        (GOOGLE | {"email": "a@example.net"}, "personal Google account"),
        (GOOGLE | {"email": "a@example.net", "iss": "accounts.google.com"}, "personal Google"),
        (GOOGLE | {"email": "a@example.org", "hd": "example.net"}, "not on the list"),
        ({"email": "a@example.com@example.net"}, "without an e-mail address"),
        ({"email": "a@wor\N{KELVIN SIGN}.example.org"}, "without an e-mail address"),
        ({"email": "example.net"}, "without an e-mail address"),
        ({}, "without an e-mail address"),
    ],
)
def test_only_listed_addresses_and_exact_domains_enter(settings, claims, words):
    refusal = read_sign_in(settings()).refusal(claims)
    assert refusal is None if words is None else words in str(refusal)


def test_google_vouches_for_its_own_addresses(settings):
    sign_in = read_sign_in(settings(allowed=["gmail.com"]))
    assert sign_in.refusal(GOOGLE | {"email": "a@gmail.com"}) is None


@pytest.mark.parametrize(("days", "holds"), [(29, True), (31, False)])
def test_a_tab_left_open_is_signed_in_for_thirty_days(days, holds):
    claims = {"is_logged_in": True, "iat": time.time() - days * 24 * 3600}
    assert lifetime.is_current(claims) == holds


def test_an_empty_list_admits_nobody(settings):
    assert "not on the list" in str(
        read_sign_in(settings(allowed=[])).refusal({"email": "a@example.net"})
    )


def test_addresses_are_written_as_a_browser_writes_them(settings):
    auth = read_sign_in(settings()).for_streamlit()
    assert auth["redirect_uri"] == "https://planning.example.org/facloc/oauth2callback"
    assert auth["server_metadata_url"].endswith(".org/.well-known/openid-configuration")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"client_id": None}, "client_id is missing"),
        ({"alowed": []}, "alowed is not a setting. Use allowed."),
        ({"allowed": "example.org"}, "is not a list"),
        ({"allowed": ["*.example.org"]}, "without wildcards"),
        ({"allowed": ["*@example.org"]}, "without wildcards"),
        ({"cookie_secret": "replace me"}, "openssl rand"),
        ({"url": "http://planning.example.org"}, "only for this computer"),
        ({"url": "https://example.org:port"}, "url cannot be"),
        ({"provider": "login.example.org"}, "provider cannot be"),
        ({"not toml": 1}, "that it is TOML"),
    ],
)
def test_a_bad_file_is_refused_with_cause_and_remedy(facloc, settings, changes, words):
    run = facloc("--sign-in", settings(**changes))
    assert (run.code, run.out) == (2, "")
    assert words in run.err


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("--address 0.0.0.0", "Add --sign-in FILE"),
        ("--address ::", "Add --sign-in FILE"),
        ("--address planning.example.org", "Add --sign-in FILE"),
        ("--sign-in absent.toml --allow-no-sign-in", "absent.toml cannot be read"),
        ("--base-path a/../b", "--base-path cannot be"),
        ("--sign-in sign-in.toml --base-path other", "Make them agree"),
    ],
)
def test_the_server_refuses_to_start(facloc, settings, command, words):
    settings()
    run = facloc(command)
    assert run.code == 2
    assert words in run.err


@pytest.mark.parametrize("way", ["--allow-no-sign-in", "--sign-in sign-in.toml --base-path facloc"])
def test_sign_in_or_the_flag_lifts_the_refusal(facloc, settings, way):
    settings()
    with pytest.raises(WouldListenError):
        facloc(f"--address 0.0.0.0 {way}")


@pytest.mark.parametrize(
    ("address", "file"), [("0.0.0.0", ""), (None, ""), ("127.0.0.1", "sign-in.toml")]
)
def test_streamlit_alone_draws_only_a_refusal(monkeypatch, address, file):
    monkeypatch.setenv("FACLOC_SIGN_IN", file)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it
    monkeypatch.setattr(st, "get_option", {"server.address": address}.get)
    app = AppTest.from_file(APP_SCRIPT, default_timeout=60).run()
    assert "started without sign" in app.error[0].value
    assert (len(app.main), len(app.sidebar), "session" in app.session_state) == (1, 0, False)


def test_the_flag_reaches_the_frame_through_streamlit(monkeypatch):
    monkeypatch.setattr(st, "get_option", {"server.address": "0.0.0.0"}.get)
    monkeypatch.setattr(sys, "argv", ["app.py", "--allow-no-sign-in"])
    assert screens.admitted_user() is None
