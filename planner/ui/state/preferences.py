"""What is remembered between sittings. A value that is missing or damaged reads as its default."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

_MOST_RECENT = 8


def own_folder() -> Path:
    """Where the preferences lie, and beside them the work to recover."""
    return Path(QSettings().fileName()).parent


def text(key: str, default: str = "") -> str:
    value = QSettings().value(key)
    return value if isinstance(value, str) else default


def blob(key: str) -> QByteArray:
    value = QSettings().value(key)
    return value if isinstance(value, QByteArray) else QByteArray()


def keep(key: str, value: object) -> None:
    QSettings().setValue(key, value)


def recent_files() -> list[Path]:
    return [Path(line) for line in text("recent").splitlines() if line]


def note_recent(path: Path, *, exists: bool = True) -> None:
    paths = [path] * exists + [other for other in recent_files() if other != path]
    keep("recent", "\n".join(str(each) for each in paths[:_MOST_RECENT]))


def set_aside_if_damaged() -> None:
    """Qt never writes to a file that it could not parse, so nothing would be remembered again."""
    settings = QSettings()
    settings.allKeys()
    if settings.status() == QSettings.Status.FormatError:
        path = Path(settings.fileName())
        try:
            path.replace(path.with_suffix(".damaged"))
        except OSError:
            return
        settings.sync()
