"""A bound on the processor time for one page of work, so that no page can stall a whole folder."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_DEADLINE: ContextVar[float] = ContextVar("deadline", default=float("inf"))


class Exhausted(Exception):
    """The work would take too long to judge."""


@contextmanager
def allowing(seconds: float) -> Iterator[None]:
    token = _DEADLINE.set(time.thread_time() + seconds)
    try:
        yield
    finally:
        _DEADLINE.reset(token)


def check_time() -> None:
    if time.thread_time() > _DEADLINE.get():
        raise Exhausted
