"""Keeps other sites out. Any page in the browser can send to loopback, also under a name of its own."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from plantsim.explore.uploads import LIMIT_BYTES, TOO_LARGE

ADDRESS = "127.0.0.1"
_ENVELOPE_BYTES = 100_000  # the form around the uploaded files
# Vue compiles its templates in the page, so scripts may be inline. Nothing may come from another host.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'none'"


class Gate:
    """Every request and every websocket passes this first."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        names = (ADDRESS, "localhost")
        self.hosts = {f"{name}:{port}" for name in names} | ({*names} if port == 80 else set())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["Content-Security-Policy"] = _POLICY
            await send(message)

        refusal = None if scope["type"] == "lifespan" else self._refusal(Headers(scope=scope))
        if refusal is None:
            await self.app(scope, receive, with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await refusal(scope, receive, send)

    def _refusal(self, headers: Headers) -> PlainTextResponse | None:
        host = ",".join(headers.getlist("host")).lower()
        if host not in self.hosts or any(origin != f"http://{host}" for origin in headers.getlist("origin")):
            return PlainTextResponse("Open the address that plantsim explore printed.", 403)
        if "transfer-encoding" in headers:
            return PlainTextResponse("An upload must state its length.", 411)
        if int(headers.get("content-length", 0)) > LIMIT_BYTES + _ENVELOPE_BYTES:
            return PlainTextResponse(TOO_LARGE, 413)
        return None
