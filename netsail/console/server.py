"""The console's server, on the loopback interface."""

import secrets
import socket
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from threading import Thread
from typing import Any, Self
from urllib.parse import urlencode

import uvicorn

from netsail.console.desks import LOOKING, InstructorDesk, OperatorDesk
from netsail.console.guard import Guard, Role
from netsail.console.jobs import settle
from netsail.console.pacer import Pacer
from netsail.console.routes import actions_of, application
from netsail.console.sockets import Pictures
from netsail.console.workshop import Draft, Workshop
from netsail.drills.drill import Drill
from twin.core.errors import InputError
from twin.files.fence import Fence

_LOOPBACK = "127.0.0.1"
_PATIENCE_S = 3.0
"""For work in hand when the console stops. The drill is on disk already."""


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port))
    except (OSError, OverflowError) as error:
        problem = f"the console cannot listen there ({getattr(error, 'strerror', error)})"
        raise InputError(
            f"port {port}", problem, "Choose another --port, or leave it out for a free one."
        ) from None


class Console:
    """A running console. Close it, or use it in a `with` block."""

    def __init__(
        self, listener: socket.socket, fence: Fence, drill: Drill | None, draft: Draft, result: str | None
    ) -> None:
        self.port: int = listener.getsockname()[1]
        self.drill = drill
        """The one that it began with. While the console runs, only its own thread may touch it."""
        self._tokens: dict[Role, str] = {
            "operator": secrets.token_hex(16),
            "instructor": secrets.token_hex(16),
        }
        self.result = result
        """The folder that it was started on, if that holds a result."""
        self._fence = fence
        pictures = Pictures()
        self._pacer = pacer = Pacer(drill, pictures.publish)
        self._design_jobs: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()

        def at_the_desk(name: str, job: Callable[[], Any]) -> Future[Any]:
            return pacer.submit(job, changes=name not in LOOKING)

        teaching = actions_of(InstructorDesk(pacer), at_the_desk)
        designing = actions_of(Workshop(fence, draft, pacer), self._in_the_workshop)
        links = {"operator": f"/{self._tokens['operator']}/"}
        guard = Guard(
            self.port,
            self._tokens,
            {
                "operator": application(
                    "operator", pictures, actions_of(OperatorDesk(pacer), at_the_desk), {}
                ),
                "instructor": application("instructor", pictures, teaching | designing, links),
            },
        )
        config = uvicorn.Config(
            guard,
            interface="asgi3",
            ws="websockets-sansio",
            ws_per_message_deflate=False,
            lifespan="off",
            log_config=None,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=1,
        )
        self._server = uvicorn.Server(config)
        self._thread = Thread(target=self._server.run, args=([listener],), name="console", daemon=True)
        Thread(target=self._design, name="workshop", daemon=True).start()
        pacer.start()
        self._thread.start()

    @property
    def addresses(self) -> dict[str, str]:
        """By page. Each holds a token, and all but the operator's show the truth."""
        operator, instructor = (f"http://{_LOOPBACK}:{self.port}/{token}/" for token in self._tokens.values())
        query = f"#{urlencode({'first': self.result})}" if self.result else ""
        pages = {name: instructor + name for name in ("debrief", "design")}
        return {
            "operator": operator,
            "instructor": instructor,
            **pages,
            "results": f"{instructor}results{query}",
        }

    @property
    def first_address(self) -> str:
        """Of the page that suits what it was started with."""
        return self.addresses["results" if self.result else "operator" if self.drill else "design"]

    def wait(self) -> None:
        """Until it is closed, or the user interrupts."""
        while self._thread.is_alive():
            self._thread.join(0.5)

    def close(self) -> None:
        self._server.should_exit = True
        self._design_jobs.put(None)
        self._pacer.stop(_PATIENCE_S)
        self._thread.join(_PATIENCE_S)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *raised: object) -> None:
        self.close()

    def _in_the_workshop(self, name: str, job: Callable[[], Any]) -> Future[Any]:
        future: Future[Any] = Future()
        self._design_jobs.put((job, future))
        return future

    def _design(self) -> None:
        """Not an executor's thread, since Python would wait for its flight before it exits."""
        with self._fence.enforced():
            for job, future in iter(self._design_jobs.get, None):
                settle(future, job)
