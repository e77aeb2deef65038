"""Work that one thread asks of another."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any


def settle(future: Future[Any], job: Callable[[], Any]) -> None:
    """Do the job, unless it has been cancelled, and give the future its result or its error."""
    if future.set_running_or_notify_cancel():
        try:
            future.set_result(job())
        except Exception as error:
            future.set_exception(error)
