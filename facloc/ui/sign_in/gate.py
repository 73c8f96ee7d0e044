"""Close the routes that Streamlit serves to anyone: exports, uploads, components and metrics."""

import re
from collections.abc import Iterable
from typing import Any
from urllib.parse import quote, unquote

from starlette.datastructures import Headers
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from facloc.core.text import Text, language_for, text
from facloc.ui.sign_in import lifetime
from facloc.ui.sign_in.settings import SignIn
from facloc.ui.streamlit_internals import (
    CALLBACK,
    LOGIN,
    LOGOUT,
    cookie_claims,
    sign_in_routes,
    user_cookies,
)

LINK_COOKIE, LINK_SECONDS = "facloc_link", 3600


class Gate:
    """ASGI middleware. Until admitted, a browser gets only what the sign-in screen needs."""

    def __init__(self, app: ASGIApp, sign_in: SignIn, pages: Iterable[str]) -> None:
        self.app, self.sign_in = app, sign_in
        page = f"(/({'|'.join(pages)}))?"
        self.page = re.compile(f"{page}/?")
        self.public = re.compile(sign_in_routes(page))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self.app(scope, receive, send)
            return
        request, base = HTTPConnection(scope), self.sign_in.base_path
        claims = cookie_claims(request.cookies, self.sign_in.cookie_secret)
        admitted, route = self._admits(claims), scope["path"].removeprefix(base)
        if route == LOGOUT:
            lifetime.end(claims)
        if not (admitted or (scope["path"].startswith(base) and self.public.fullmatch(route))):
            why = text("Sign in first, at {url}", url=self.sign_in.url)
            refusal = _plain(request, why, 403) if scope["type"] == "http" else WebSocketClose()
            await refusal(scope, receive, send)
        elif scope["type"] != "http":
            await self.app(scope, receive, send)
        elif admitted and route == LOGIN:
            # Another tab has signed in meanwhile. A second sign-in would end that one.
            page = request.headers.get("referer", "")
            back = page if page.startswith(f"{self.sign_in.url}/") else self.sign_in.url
            await RedirectResponse(back, 302)(scope, receive, send)
        elif route in (LOGIN, CALLBACK):
            await (await self._step(request, claims, route, receive))(scope, receive, send)
        elif not admitted and self.page.fullmatch(route):
            await self.app(scope, receive, self._noting_link(request, route, send))
        else:
            await self.app(scope, receive, send)

    def _admits(self, claims: dict[str, Any]) -> bool:
        return (
            lifetime.is_current(claims)
            and f"{claims.get('origin')}{self.sign_in.base_path}" == self.sign_in.url
            and self.sign_in.refusal(claims) is None
        )

    def _noting_link(self, request: HTTPConnection, route: str, send: Send) -> Send:
        """Streamlit ends every sign-in at the home page, so a cookie keeps the link meanwhile."""
        query = request.scope["query_string"].decode("latin-1")
        cookie = self._link_cookie(f"{route}?{query}".removesuffix("?"), LINK_SECONDS)

        async def with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                message = {**message, "headers": [*message["headers"], cookie]}
            await send(message)

        return with_cookie

    def _link_cookie(self, link: str, seconds: int) -> tuple[bytes, bytes]:
        path = self.sign_in.base_path or "/"
        rules = f"Path={path}; Max-Age={seconds}; HttpOnly; SameSite=Lax"
        return b"set-cookie", f"{LINK_COOKIE}={quote(link, safe='')}; {rules}".encode()

    async def _step(
        self, request: HTTPConnection, claims: dict[str, Any], route: str, receive: Receive
    ) -> Response:
        """Streamlit's redirect to or from the provider, made to end at the link or say why not."""
        messages: list[Message] = []

        async def keep(message: Message) -> None:
            messages.append(message)

        await self.app(request.scope, receive, keep)
        status, headers = messages[0]["status"], Headers(raw=messages[0]["headers"])
        cookies = user_cookies(headers.getlist("set-cookie"))
        if cookies:
            lifetime.end(claims)  # once its cookie is gone, Sign out could not reach its tabs
        signed_in = any("Max-Age=0" not in cookie for cookie in cookies)
        if "location" not in headers or ("code" in request.query_params and not signed_in):
            why = text(
                "The sign-in could not be completed. Try again at {url}. If it fails again, ask "
                "whoever runs facloc to check provider, client_id and client_secret in the "
                "sign-in file; the server's log has the cause.",
                url=self.sign_in.url,
            )
            return _plain(request, why, 400)
        response = Response(status_code=status)
        response.raw_headers[:] = headers.raw
        link = unquote(request.cookies.get(LINK_COOKIE, ""))
        if route == CALLBACK and link and self.page.fullmatch(link.partition("?")[0]):
            response.headers["location"] = self.sign_in.url + quote(link, safe="/?&=%+")
            response.raw_headers.append(self._link_cookie("", 0))
        return response


def _plain(request: HTTPConnection, sentence: Text, status: int) -> Response:
    tr = language_for(request.headers.get("accept-language"))
    return PlainTextResponse(tr.say(sentence), status, headers={"cache-control": "no-store"})
