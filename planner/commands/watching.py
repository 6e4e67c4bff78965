"""Runs long work on a thread of its own, so that the main thread can show progress and hear Ctrl+C."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import TypeVar

from planner.commands import console
from planner.commands.console import Exit

T = TypeVar("T")
_REFRESH_SECONDS = 0.2


def watch(work: Callable[[], T], progress: Callable[[], str], on_interrupt: Callable[[], None]) -> T:
    """The work's answer, or its error."""
    answer: Future[T] = Future()

    def run() -> None:
        try:
            answer.set_result(work())
        except BaseException as error:
            answer.set_exception(error)

    with _on_ctrl_c(on_interrupt):
        threading.Thread(target=run, name="command").start()
        while not wait([answer], _REFRESH_SECONDS).done:
            if line := progress():
                console.show_progress(line)
    console.show_progress("")
    return answer.result()


def leave_now(status: Exit) -> None:
    """End the process without waiting for work that cannot be stopped."""
    os._exit(status)


@contextmanager
def _on_ctrl_c(handle: Callable[[], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, lambda *_: handle())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
