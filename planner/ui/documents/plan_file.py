"""The plan's own file: opening, reloading, saving and recovering it. Whatever fails, the open plan stays as it was."""

import os
from dataclasses import replace
from pathlib import Path
from stat import S_ISREG

from PySide6.QtCore import QLockFile
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

import resources
from planner.files.errors import FileProblem, cannot_read
from planner.files.locks import Taken, lock
from planner.files.problem_file import load_problem
from planner.files.same_file import Stamp, real_path, stamp_of
from planner.files.saved import SUFFIX, load, save
from planner.model.plan import Document, Plan
from planner.text.formatting import moment_text
from planner.text.language import tr
from planner.ui.documents.file_dialogs import choose_to_open, choose_to_write
from planner.ui.documents.recovery import Autosave, left_behind
from planner.ui.state import preferences
from planner.ui.state.jobs import wait_for
from planner.ui.state.session import Session
from planner.ui.widgets import messages


class PlanFile:
    """`path` is the saved plan that Save writes to, if there is one yet. `name` is what the plan is called.

    The importing dialogs are imported where they are used, since they bring the spreadsheet libraries with them.
    """

    def __init__(self, window: QWidget, session: Session) -> None:
        self._window, self._session = window, session
        self.path: Path | None = None
        self.name = ""
        self._lock: QLockFile | None = None
        self._stamp: Stamp = None
        self.autosave = Autosave(session, lambda: self.path or Path(f"{self.name}{SUFFIX}"))

    def choose_and_open(self) -> None:
        if path := choose_to_open(self._window):
            self.open(path)

    def open(self, path: Path) -> None:
        path = real_path(path)
        if not self.may_leave():
            return
        try:
            document = self._read(path)
        except FileProblem as problem:
            messages.tell(self._window, str(problem))
            document = None
        if document is not None:
            preferences.note_recent(path)
            self._adopt(document, path.stem, path if path.suffix.lower() == SUFFIX else None)
        elif stamp_of(path) is None:
            preferences.note_recent(path, exists=False)

    def open_example(self) -> None:
        if self.may_leave() and (document := self._read(resources.EXAMPLE_MILL)):
            self._adopt(replace(document, source=""), tr("Example mill"), None)

    def paste_orders(self) -> None:
        from planner.ui.importing import import_book

        if not (text := QApplication.clipboard().text()).strip():
            self._session.said.emit(tr("Copy the orders in Excel first, with their headers."))
        elif self.may_leave() and (book := import_book(self._window, text)):
            self._adopt(Document(plan=Plan(book=book, last_read=book)), tr("Pasted orders"), None, unsaved=True)

    def reload(self, *, choose: bool = False) -> None:
        """Merge a newer order book: the same file again, or else one that the planner picks."""
        from planner.ui.importing import reload_book

        source = Path(self._session.document.source)
        path = source if not choose and self._is_in_reach(source) else choose_to_open(self._window, plans=False)
        if path is None:
            return
        self._session.about_to_change.emit()
        if plan := reload_book(self._window, self._session.plan, path):
            self._session.change(tr("Reload"), lambda document: replace(document, plan=plan, source=str(path)))

    def save(self) -> bool:
        if self.path is None:
            return self.save_as()
        if stamp_of(self.path) not in (self._stamp, None):
            text = tr("{name} was changed by someone else since you opened it.", name=self.path.name)
            answer = messages.ask(self._window, text, tr("Save under another name…"), tr("Replace their changes"))
            if answer != 1:
                return answer == 0 and self.save_as()
        return self._write(self.path)

    def save_as(self) -> bool:
        path = choose_to_write(self._window, tr("Save the plan"), f"{self.name}{SUFFIX}", tr("Loomplan plans"))
        return path is not None and self._write(real_path(path))

    def may_leave(self) -> bool:
        """Offer to save what is unsaved. False where the planner would rather stay."""
        if not self._session.unsaved:
            return True
        text = tr("Save the changes to {name}?", name=self.name)
        answer = messages.ask(self._window, text, tr("Save"), tr("Don't save"))
        return answer == 1 or (answer == 0 and self.save())

    def offer_recovery(self) -> bool:
        """Whether work was recovered. What the planner leaves for later is offered again at the next start."""
        for copy in left_behind():
            origin = copy.origin
            text = tr(
                "Loomplan was not closed properly. It kept your unsaved work on {name}, from {when}.",
                name=origin.stem,
                when=moment_text(copy.written),
            )
            if copy.computer is not None:
                text += " " + tr(
                    "That was on the computer {computer}, where it may still be open.", computer=copy.computer
                )
            answer = messages.ask(self._window, text, tr("Recover"), tr("Discard"), way_out=tr("Later"))
            if answer == 1:
                copy.discard()
            if answer != 0:
                continue
            try:
                document = load(copy.plan_file)
            except FileProblem as problem:
                messages.tell(self._window, str(problem))
                continue
            self._adopt(document, origin.stem, origin if origin.is_absolute() else None, unsaved=True)
            if self._stamp is not None and self._stamp[0] > copy.plan_file.stat().st_mtime_ns:
                # The file was saved again after the crash, so Save must ask before it replaces that.
                self._stamp = None
            if self.autosave.write_now():
                copy.discard()
            copy.lock.unlock()
            return True
        return False

    def close(self) -> None:
        self.autosave.close()
        self._hold(None, None)

    def _is_in_reach(self, path: Path) -> bool:
        """A file that has gone needs no word, but one on a share that denies access does."""
        try:
            return S_ISREG(os.stat(path).st_mode)
        except (FileNotFoundError, NotADirectoryError, ValueError):
            return False
        except OSError as error:
            messages.tell(self._window, str(cannot_read(path, error)))
            return False

    def _read(self, path: Path) -> Document | None:
        """Raises FileProblem."""
        opening = tr("Opening {name}…", name=path.name)
        if path.suffix.lower() == SUFFIX:
            return wait_for(self._window, opening, lambda: load(path))
        if path.suffix.lower() == ".json":
            return Document(plan=wait_for(self._window, opening, lambda: load_problem(path)))
        from planner.ui.importing import import_book

        book = import_book(self._window, path)
        return None if book is None else Document(plan=Plan(book=book, last_read=book), source=str(path))

    def _adopt(self, document: Document, name: str, path: Path | None, *, unsaved: bool = False) -> None:
        try:
            self._hold(path, self._lock_for(path, way_out=tr("Open a copy")))
        except Taken as taken:
            self._hold(None, None)
            if taken.computer is None:
                text = tr("{name} is open in another window. This is a copy, to save under another name.", name=name)
                messages.tell(self._window, text, QMessageBox.Icon.Information)
            name = tr("{name} (copy)", name=name)
        self.name = name
        self._session.open(document, unsaved=unsaved)

    def _lock_for(self, path: Path | None, way_out: str = "") -> QLockFile | None:
        """Raises Taken. If that names a computer, the planner has been asked and has left the file to it."""
        if path is None or path == self.path:
            return None if path is None else self._lock
        try:
            return lock(path)
        except Taken as taken:
            if taken.computer is None:
                raise
            text = tr(
                "{name} is open on the computer {computer}, or Loomplan was not closed properly there. "
                "Take it over only if nobody is working on it.",
                name=path.stem,
                computer=taken.computer,
            )
            if messages.ask(self._window, text, tr("Take over"), way_out=way_out) is None:
                raise
        return lock(path, take_over=True)

    def _hold(self, path: Path | None, held: QLockFile | None) -> None:
        if self._lock is not None and self._lock is not held:
            self._lock.unlock()
        self.path, self._lock, self._stamp = path, held, None if path is None else stamp_of(path)

    def _write(self, path: Path) -> bool:
        document, held = self._session.document, None
        try:
            held = self._lock_for(path)
            wait_for(self._window, tr("Saving {name}…", name=path.name), lambda: save(document, path))
        except Taken as taken:
            if taken.computer is None:
                text = tr("{name} is open in another window. Choose another name.", name=path.name)
                messages.tell(self._window, text)
            return False
        except FileProblem as problem:
            if held is not None and held is not self._lock:
                held.unlock()
            messages.tell(self._window, str(problem))
            return False
        self._hold(path, held)
        self.name = path.stem
        preferences.note_recent(path)
        self._session.mark_saved(document)
        return True
