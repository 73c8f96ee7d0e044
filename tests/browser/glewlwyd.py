"""Debian's Glewlwyd, a real OpenID Connect provider, on loopback with a database of its own."""

import json
import secrets
import shutil
import socket
import sqlite3
import subprocess
import time
import urllib.request
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from tests.browser.driver import PATIENCE_MS

SCHEMA = Path("/usr/share/dbconfig-common/data/glewlwyd/install/sqlite3")
PAGES = Path("/usr/share/glewlwyd/webapp")
ADMINISTRATOR = {"username": "admin", "password": "password"}  # as in every new database
SETTINGS = """
port={port}
bind_address="127.0.0.1"
external_url="{url}"
login_url="login.html"
api_prefix="api"
static_files_path="{folder}/pages/"
static_files_mime_types=({{extension=".html" mime_type="text/html"}},
    {{extension=".css" mime_type="text/css"}},
    {{extension=".js" mime_type="text/javascript"}},
    {{extension=".json" mime_type="application/json"}})
log_mode="console"
log_level="ERROR"
cookie_secure=0
admin_scope="g_admin"
profile_scope="g_profile"
user_module_path="/usr/lib/glewlwyd/user"
client_module_path="/usr/lib/glewlwyd/client"
user_auth_scheme_module_path="/usr/lib/glewlwyd/scheme"
plugin_module_path="/usr/lib/glewlwyd/plugin"
hash_algorithm="SHA512"
database={{type="sqlite3" path="{folder}/glewlwyd.sqlite"}}
"""


class Glewlwyd:
    def __init__(self, url):
        self.url, self.issuer = url, f"{url}/api/oidc"
        self.opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )

    def send(self, route, body):
        headers, data = {"Content-Type": "application/json"}, json.dumps(body).encode()
        request = urllib.request.Request(f"{self.url}/api/{route}", data, headers)
        self.opener.open(request, timeout=PATIENCE_MS / 1000).close()

    def add_openid_connect(self):
        key, pem = rsa.generate_private_key(65537, 2048), serialization.Encoding.PEM
        private = serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        public = serialization.PublicFormat.SubjectPublicKeyInfo
        parameters = {
            "iss": self.issuer,
            "jwt-type": "rsa",
            "jwt-key-size": "256",
            "key": key.private_bytes(pem, *private).decode(),
            "cert": key.public_key().public_bytes(pem, public).decode(),
            "jwks-show": True,
            "auth-type-code-enabled": True,
            "auth-type-refresh-enabled": True,
            "allowed-scope": ["openid"],
            "email-claim": "mandatory",
            "session-management-allowed": True,
            "front-channel-logout-allowed": True,  # or its sign-out page fails
            "session-cookie-name": "GLEWLWYD2_OIDC_SID",
            "session-cookie-expiration": 3600,
        }
        self.send("mod/plugin/", {"module": "oidc", "name": "oidc", "parameters": parameters})

    def add_client(self, site):
        """facloc at that address, with the id and secret of docs/hosting.md."""
        client = {
            "client_id": "facloc",
            "name": "facloc",
            "confidential": True,
            "client_secret": "from the provider",
            "token_endpoint_auth_method": ["client_secret_basic"],
            "authorization_type": ["code"],
            "redirect_uri": [f"{site}/oauth2callback"],
        }
        self.send("client/", client)

    def add_user(self, name, address):
        """Returns the password."""
        password = secrets.token_hex(8)
        user = {
            "username": name,
            "email": address,
            "password": password,
            "scope": ["openid", "g_profile"],
        }
        self.send("user/", user)
        return password


@contextmanager
def glewlwyd(folder):
    if shutil.which("glewlwyd") is None:
        pytest.skip("put Glewlwyd on PATH; on Debian: sudo apt-get install glewlwyd")
    # Its file server follows no links, and Debian's config.json is a folder that holds the file.
    shutil.copytree(PAGES, folder / "pages", ignore=shutil.ignore_patterns("config.json"))
    shutil.copy(next(Path("/etc/glewlwyd").rglob("config.json")), folder / "pages")
    with closing(sqlite3.connect(folder / "glewlwyd.sqlite")) as database:
        database.executescript("PRAGMA synchronous = OFF;" + SCHEMA.read_text(encoding="utf-8"))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    provider, settings = Glewlwyd(f"http://127.0.0.1:{port}"), folder / "glewlwyd.conf"
    settings.write_text(SETTINGS.format(port=port, url=provider.url, folder=folder), "utf-8")
    with subprocess.Popen(["glewlwyd", f"--config-file={settings}"]) as process:
        try:
            deadline = time.monotonic() + PATIENCE_MS / 1000
            while not _listens(port):
                assert process.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.05)
            provider.send("auth/", ADMINISTRATOR)
            provider.add_openid_connect()
            yield provider
        finally:
            process.kill()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
