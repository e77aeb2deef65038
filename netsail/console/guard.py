"""The door of the console. Every request must name its host, come from its own pages, and carry a token."""

import secrets
from collections.abc import Mapping
from typing import Literal

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

Role = Literal["operator", "instructor"]

_HEADERS = {
    "content-security-policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'self'",
    "referrer-policy": "no-referrer",
    "x-content-type-options": "nosniff",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-cache",
}
_POLICY_VIOLATION = 1008


class Guard:
    """Each role has an application of its own, under its token, so the operators' holds nothing of the truth."""

    def __init__(self, port: int, tokens: Mapping[Role, str], applications: Mapping[Role, ASGIApp]) -> None:
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}
        self._tokens = tokens
        self._applications = applications

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        token = scope["path"].removeprefix("/").partition("/")[0]
        role = self._role_of(token)
        if role and not (objection := self._objection(Headers(scope=scope))):
            await self._applications[role]({**scope, "root_path": f"/{token}"}, receive, send_guarded)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": _POLICY_VIOLATION})
        else:
            problem = objection if role else "The token is wrong, or is that of an earlier console"
            refusal = PlainTextResponse(f"{problem}. Open an address that `netsail serve` has printed.", 403)
            await refusal(scope, receive, send_guarded)

    def _role_of(self, token: str) -> Role | None:
        given = token.encode(errors="replace")
        return next(
            (role for role, own in self._tokens.items() if secrets.compare_digest(own.encode(), given)), None
        )

    def _objection(self, headers: Headers) -> str:
        """A browser states the origin of all that a page of another site can send and then read."""
        host = headers.get("host")
        if host not in self._hosts:
            return "The request is for another host"
        return (
            "" if headers.get("origin") in (None, f"http://{host}") else "The request comes from another site"
        )
