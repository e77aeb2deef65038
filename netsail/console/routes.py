"""The two applications: the pages, files and actions that each role has."""

import asyncio
import inspect
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from pydantic import ConfigDict, validate_call
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, PlainTextResponse, Response
from starlette.routing import BaseRoute, Mount, Route, WebSocketRoute
from starlette.staticfiles import StaticFiles
from starlette.websockets import WebSocket

from netsail.console.guard import Role
from netsail.console.sockets import Actions, Connection, Pictures
from netsail.output.geography import LAND
from twin.core.errors import InputError

Submit = Callable[[str, Callable[[], Any]], Future[Any]]
"""Takes an action's name and its work."""

_PAGES: dict[Role, dict[str, str]] = {
    "operator": {"/": "operator"},
    "instructor": {"/": "instructor", "/debrief": "debrief", "/design": "design", "/results": "results"},
}
_FILES = {"/land.json": LAND, "/plotly.js": Path(str(files("plotly"))) / "package_data" / "plotly.min.js"}
_REPORT_POLICY = (
    "sandbox allow-scripts allow-downloads allow-modals; default-src 'none'; "
    "script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:"
)
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("netsail.console"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
)


def actions_of(desk: object, submit: Submit) -> dict[str, Callable[[dict[str, Any]], Future[Any]]]:
    """Its public methods, whose arguments are checked against their annotations."""

    def start(name: str, method: Callable[..., Any], arguments: dict[str, Any]) -> Future[Any]:
        return submit(name, lambda: method(**arguments))

    checked = validate_call(config=ConfigDict(allow_inf_nan=False))
    names = [
        name for name, _ in inspect.getmembers(type(desk), inspect.isfunction) if not name.startswith("_")
    ]
    return {name: partial(start, name, checked(getattr(desk, name))) for name in names}


def application(role: Role, pictures: Pictures, actions: Actions, links: Mapping[str, str]) -> Starlette:
    """`links` go into its pages."""

    async def page(name: str, request: Request) -> Response:
        return HTMLResponse(_TEMPLATES.get_template(f"{name}.html").render(page=name, role=role, links=links))

    async def file(path: Path, request: Request) -> Response:
        return FileResponse(path)

    async def socket(socket: WebSocket) -> None:
        await Connection(socket, role, pictures, actions).serve()

    async def report(request: Request) -> Response:
        try:
            html = await asyncio.wrap_future(
                actions["report"]({"folder": request.query_params.get("folder", "")})
            )
        except InputError as error:
            return PlainTextResponse(str(error), 400)
        return HTMLResponse(html, headers={"content-security-policy": _REPORT_POLICY})

    routes: list[BaseRoute] = [
        *(Route(path, partial(page, name)) for path, name in _PAGES[role].items()),
        *(Route(path, partial(file, source)) for path, source in _FILES.items()),
        *[Route("/report", report)] * ("report" in actions),
        WebSocketRoute("/socket", socket),
        Mount("/static", StaticFiles(packages=[("netsail.console", "static")])),
        Mount("/shared", StaticFiles(packages=[("netsail.output", "templates/shared")])),
    ]
    return Starlette(routes=routes)
