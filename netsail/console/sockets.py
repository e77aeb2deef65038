"""A browser's socket. The parts of its picture that have changed go down, and requests come up."""

import asyncio
import json
import traceback
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from pydantic import ValidationError
from starlette.websockets import WebSocket, WebSocketDisconnect

from netsail.console.guard import Role
from twin.core.errors import InputError, suggest

Actions = Mapping[str, Callable[[dict[str, Any]], Future[Any]]]
"""By name. Each takes its arguments, and does its work on another thread."""


class Pictures:
    """The newest picture for each role, as JSON by key. A slow browser skips some, and holds nobody up."""

    def __init__(self) -> None:
        self.texts: dict[Role, dict[str, str]] = {}
        self.watchers: set[Callable[[], object]] = set()

    def publish(self, pictures: dict[Role, dict[str, Any]]) -> None:
        """From any thread."""
        self.texts = {
            role: {
                key: json.dumps(value, allow_nan=False, separators=(",", ":"))
                for key, value in picture.items()
            }
            for role, picture in pictures.items()
        }
        for watcher in list(self.watchers):
            with suppress(RuntimeError):  # its loop has closed
                watcher()


class Connection:
    def __init__(self, socket: WebSocket, role: Role, pictures: Pictures, actions: Actions) -> None:
        self._socket, self._role, self._pictures, self._actions = socket, role, pictures, actions
        self._sent: dict[str, str] = {}
        self._changed = asyncio.Event()

    async def serve(self) -> None:
        loop = asyncio.get_running_loop()

        def watcher() -> None:
            loop.call_soon_threadsafe(self._changed.set)

        await self._socket.accept()
        self._pictures.watchers.add(watcher)
        tasks = {asyncio.create_task(self._follow())}
        try:
            while (message := await self._socket.receive())["type"] == "websocket.receive":
                tasks.add(task := asyncio.create_task(self._answer(message.get("text") or "")))
                task.add_done_callback(tasks.discard)
        finally:
            self._pictures.watchers.discard(watcher)
            for task in list(tasks):
                task.cancel()

    async def _follow(self) -> None:
        while True:
            self._changed.clear()
            await self._send_changes()
            await self._changed.wait()

    async def _send_changes(self) -> None:
        before, self._sent = self._sent, self._pictures.texts.get(self._role, {})
        if changes := [f'"{key}":{text}' for key, text in self._sent.items() if before.get(key) != text]:
            await self._send(f'{{"picture":{{{",".join(changes)}}}}}')

    async def _answer(self, text: str) -> None:
        """The picture that shows a request's effect goes before its answer."""
        answer: dict[str, Any] = {}
        try:
            answer["id"], name, arguments = _parsed(text)
            if name not in self._actions:
                raise InputError(repr(name), f"the {self._role} cannot do this", suggest(name, self._actions))
            answer["result"] = await asyncio.shield(asyncio.wrap_future(self._actions[name](arguments)))
        except InputError as error:
            answer["error"] = {"where": error.where, "text": str(error)}
        except ValidationError as error:
            first = error.errors()[0]
            where = ".".join(map(str, first["loc"]))
            answer["error"] = {"where": where, "text": f"{where}: {first['msg']}."}
        except Exception:
            traceback.print_exc()
            answer["error"] = {
                "where": "",
                "text": "The console failed at this. Its terminal has the details.",
            }
        await self._send_changes()
        await self._send(json.dumps(answer))

    async def _send(self, text: str) -> None:
        with suppress(WebSocketDisconnect, RuntimeError):
            await self._socket.send_text(text)


def _parsed(text: str) -> tuple[int, str, dict[str, Any]]:
    with suppress(ValueError, RecursionError):
        match json.loads(text):
            case {"id": int(number), "action": str(name), "with": dict(arguments)}:
                return number, name, arguments
    raise InputError("request", "this is no request", 'Send {"id": 1, "action": NAME, "with": {...}}.')
