"""The sign-in file, and whom it lets in."""

import ipaddress
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from facloc.core.errors import InputError, raise_if_any
from facloc.core.text import Text, text

FILE_VARIABLE = "FACLOC_SIGN_IN"
OPEN_FLAG = "--allow-no-sign-in"
SHORTEST_SECRET = 32
BASE_PATH = re.compile(r"(/[\w~-][\w.~-]*)*", re.ASCII)

_DISCOVERY = "/.well-known/openid-configuration"
_DOMAIN = r"[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*"
# ASCII only, since lower case turns some other letters into ASCII ones: two people, one address.
_ADDRESS = re.compile(rf"[\w.!#$%&'+/=?^`{{|}}~-]+@{_DOMAIN}", re.ASCII)
_USUAL_PORTS = {"http": ":80", "https": ":443"}
# The standard claim, and Entra ID's "e-mail domain owner verified". A provider may send neither.
_VERIFIED_CLAIMS = ("email_verified", "xms_edov")
_GOOGLE = ("https://accounts.google.com", "accounts.google.com")


@dataclass(frozen=True)
class SignIn:
    """The settings of sign-in.

    `url` is where planners reach facloc, and `provider` the OpenID Connect issuer.
    """

    url: str
    provider: str
    client_id: str
    client_secret: str = field(repr=False)
    cookie_secret: str = field(repr=False)
    allowed: frozenset[str]

    @property
    def base_path(self) -> str:
        return urlsplit(self.url).path

    def refusal(self, claims: Mapping[str, Any]) -> Text | None:
        """Why someone whom the provider describes so must stay out; None if they may enter."""
        address = claims.get("email")
        if not isinstance(address, str) or not _ADDRESS.fullmatch(address):
            return text(
                "Your account came without an e-mail address that facloc can use. Ask whoever "
                "runs facloc to have the sign-in provider send it, or use another account."
            )
        if not all(_is_true(claims.get(name, True)) for name in _VERIFIED_CLAIMS):
            return text(
                "The sign-in provider has not verified {address}. Verify it there and sign in "
                "again, or use another account.",
                address=address,
            )
        if address.lower() in self.allowed:
            return None
        if (domain := address.lower().partition("@")[2]) not in self.allowed:
            return text(
                "{address} is not on the list of those who may use this facloc. Ask whoever runs "
                "it to add you, or use another account.",
                address=address,
            )
        # A personal Google account can have any address, and keeps it after its holder has left.
        if claims.get("iss") in _GOOGLE and domain != "gmail.com" and not claims.get("hd"):
            return text(
                "{address} is a personal Google account, which {domain} does not manage. Use your "
                "work account, or ask whoever runs facloc to add this address.",
                address=address,
                domain=domain,
            )
        return None

    def for_streamlit(self) -> dict[str, Any]:
        """The `auth` section of Streamlit's secrets."""
        return {
            "redirect_uri": f"{self.url}/oauth2callback",
            "server_metadata_url": self.provider.removesuffix(_DISCOVERY) + _DISCOVERY,
            "client_id": self.client_id,
            "client_secret": self.client_secret,
            "cookie_secret": self.cookie_secret,
        }


def _is_true(claim: object) -> bool:
    """Some providers send it as text."""
    return str(claim).lower() in ("true", "1")


def read_sign_in(path: Path) -> SignIn:
    try:
        given = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(
            text(
                "The sign-in file {path} cannot be read ({reason}). Check its name and "
                "permissions, and that it is TOML, as in docs/hosting.md.",
                path=str(path),
                reason=getattr(error, "strerror", None) or str(error),
            )
        ) from None
    raise_if_any([text("{path}: {fault}", path=str(path), fault=one) for one in _faults(given)])
    # As a browser writes it, since Streamlit compares the two letter by letter.
    url = urlsplit(given["url"])
    host = url.netloc.lower().removesuffix(_USUAL_PORTS[url.scheme])
    given["url"] = f"{url.scheme}://{host}{url.path.rstrip('/')}"
    given["provider"] = given["provider"].rstrip("/")
    given["allowed"] = frozenset(entry.lower().removeprefix("@") for entry in given["allowed"])
    return SignIn(**given)


def _faults(given: Mapping[str, Any]) -> Iterator[Text]:
    keys = [one.name for one in fields(SignIn)]
    for key in sorted(given.keys() - keys):
        known = get_close_matches(key, keys, n=1) or keys
        yield text("{key} is not a setting. Use {known}.", key=key, known=known)
    for key in keys:
        value = given.get(key)
        if key == "allowed":
            yield from _list_faults(value)
        elif not isinstance(value, str) or not value.strip():
            yield text('{key} is missing, or is not text. Add a line: {key} = "…"', key=key)
        elif key in ("url", "provider") and not _is_safe_url(value, own=key == "url"):
            yield text(
                "{key} cannot be “{value}”. Write an address such as https://example.org/path; "
                "http:// is only for this computer.",
                key=key,
                value=value,
            )
        elif key == "cookie_secret" and len(value) < SHORTEST_SECRET:
            yield text(
                "cookie_secret is too short to keep sign-ins from being forged. Use {length} "
                "random characters or more, as from: openssl rand -hex 32",
                length=SHORTEST_SECRET,
            )


def _list_faults(allowed: object) -> Iterator[Text]:
    if not isinstance(allowed, list):
        yield text('allowed is missing, or is not a list. Add a line: allowed = ["example.org"]')
        return
    for entry in allowed:
        if not isinstance(entry, str) or not (
            _ADDRESS.fullmatch(entry) or re.fullmatch(f"@?{_DOMAIN}", entry)
        ):
            yield text(
                "“{entry}” in allowed is neither an e-mail address nor a domain. Write each one in "
                "full, in its own quotes, without wildcards.",
                entry=str(entry),
            )


def _is_safe_url(value: str, *, own: bool) -> bool:
    try:
        url = urlsplit(value)
        host, _ = url.hostname or "", url.port
    except ValueError:
        return False
    return (
        bool(host)
        and (url.scheme == "https" or (url.scheme == "http" and is_loopback(host)))
        and not re.search(r"[\s?#]", value)
        and url.username is None
        and (not own or BASE_PATH.fullmatch(url.path.rstrip("/")) is not None)
    )


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"
