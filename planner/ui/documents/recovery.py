"""Unsaved work is written aside within moments of each change, and offered again after a crash."""

import glob
import os
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from planner.files.atomic import write_whole
from planner.files.errors import FileProblem, cannot_write
from planner.files.locks import Taken, lock
from planner.files.saved import SUFFIX, save
from planner.model.plan import Document
from planner.text.language import tr
from planner.ui.state.jobs import Job
from planner.ui.state.preferences import own_folder
from planner.ui.state.session import Session

AUTOSAVE_MILLISECONDS = 1000
_MOST_TICKS_PUT_OFF = 10


@dataclass(frozen=True)
class Copy:
    """A window's unsaved work, in a folder of its own. Its lock says that the window is still open.

    `computer` is another one whose lock it had: Windows carries a user's folders from one to the next.
    """

    folder: Path
    lock: QLockFile
    computer: str | None = None

    @property
    def plan_file(self) -> Path:
        return self.folder / f"work{SUFFIX}"

    @property
    def written(self) -> datetime:
        return datetime.fromtimestamp(self.plan_file.stat().st_mtime)

    @property
    def origin(self) -> Path:
        """The file that the work belongs to, or just its name where it has none yet."""
        try:
            return Path(os.fsdecode((self.folder / "origin").read_bytes()))
        except (OSError, ValueError):
            return Path(tr("Plan"))

    def write(self, document: Document, origin: Path) -> None:
        """Raises FileProblem."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(self.plan_file, error) from error
        write_whole(self.folder / "origin", os.fsencode(origin))
        save(document, self.plan_file)

    def discard(self) -> None:
        with suppress(OSError):
            for path in self.folder.iterdir():
                path.unlink()
            self.folder.rmdir()


def _shelf() -> Path:
    return own_folder() / "recovery"


def left_behind() -> Iterator[Copy]:
    """The work of windows that were never closed, newest first."""
    for name in sorted(glob.glob("work-*", root_dir=_shelf()), reverse=True):
        with suppress(Taken):
            copy = _claimed(_shelf() / name)
            if os.path.isfile(copy.plan_file):
                yield copy
            else:
                copy.discard()
            copy.lock.unlock()


def _claimed(folder: Path) -> Copy:
    """Raises Taken where its window is open on this computer."""
    try:
        return Copy(folder, lock(folder))
    except Taken as taken:
        return Copy(folder, lock(folder, take_over=True), taken.computer)


class Autosave(QObject):
    def __init__(self, session: Session, origin: Callable[[], Path]) -> None:
        super().__init__(session)
        self._session, self._origin = session, origin
        with suppress(OSError):
            _shelf().mkdir(parents=True, exist_ok=True)
        folder = _shelf() / f"work-{datetime.now():%Y%m%d-%H%M%S}-{uuid.uuid4().hex[:8]}"
        self.copy = Copy(folder, lock(folder))
        self._job: Job[None] | None = None
        self._written: Document | None = None
        self._seen, self._put_off, self._warned = session.document, 0, False
        self._timer = QTimer(self, interval=AUTOSAVE_MILLISECONDS)
        self._timer.timeout.connect(self._tick)
        self._timer.start()
        session.changed.connect(self._drop_if_saved)

    def write_now(self) -> bool:
        """Whether the work is safely aside."""
        self._wait()
        self._write()
        self._wait()
        return self._written is self._session.document

    def close(self) -> None:
        self._timer.stop()
        self._wait()
        self.copy.discard()
        self.copy.lock.unlock()

    def _drop_if_saved(self) -> None:
        if not self._session.unsaved and self._written is not None:
            self._wait()
            self._written = None
            self.copy.discard()

    def _tick(self) -> None:
        """Writing a large plan slows the window, so it waits a little for a pause in the changes."""
        changing, self._seen = self._session.document is not self._seen, self._session.document
        self._put_off += 1
        if (not changing or self._put_off > _MOST_TICKS_PUT_OFF) and (self._job is None or self._job.done()):
            self._put_off = 0
            self._wait()
            self._write()

    def _write(self) -> None:
        document, origin = self._session.document, self._origin()
        if self._session.unsaved and document is not self._written:
            self._written, self._job = document, Job("autosave", lambda: self.copy.write(document, origin))

    def _wait(self) -> None:
        job, self._job = self._job, None
        if job is None:
            return
        job.done(None)
        try:
            job.answer()
            self._warned = False
        except FileProblem as problem:
            if not self._warned:
                self._session.said.emit(tr("Autosave failed, so save your work yourself. {reason}", reason=problem))
            self._written, self._warned = None, True
