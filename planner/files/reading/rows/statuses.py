"""Orders that their status marks as closed or held are not planned, unless the planner says so."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

from planner.files.reading.findings import Findings
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import NOTHING, Broken, cell_of, shown
from planner.files.reading.tables.table import Table
from planner.files.reading.vocabulary import is_unused, words_of
from planner.schema.kinds import yes_or_no
from planner.text.formatting import names_text
from planner.text.language import tr
from planner.text.words import any_of, entries, fold, words

_SHARE = re.compile(r"(?<![\d.,])\d\d?(?:[.,]\d+)? ?%|%\d\d?\b")
# As in "C - Completed".
_CODE = re.compile(r"^\w{1,2} ?[-:=] ")
_WHOLE = ("statuses.whole", "headers.own_status")


@dataclass(frozen=True, slots=True)
class Status:
    text: str
    rows: int
    planned: bool


@cache
def _beginnings(key: str) -> re.Pattern[str]:
    """Words that begin so; one that ends in a full stop is a whole word."""
    listed = (" ".join(words_of(word)) + ("" if word.endswith(".") else r"\w*") for word in words(f"statuses.{key}"))
    return re.compile(rf"\b(?:{'|'.join(sorted(listed, key=lambda word: (-len(word), word)))})\b")


@cache
def _neutral(*keys: str) -> re.Pattern[str]:
    """Numbers, and the words under these keys."""
    listed = sorted((" ".join(words_of(word)) for word in words(*keys)), key=lambda word: (-len(word), word))
    return re.compile(rf"\b(?:{'|'.join(listed)}|\w?\d+)\b")


@lru_cache(maxsize=1024)
def is_closed(status: str) -> bool:
    """Whether a status says, in any language, that the whole order is done, held or cancelled.

    A word that is not known may deny that, or name a part or a stage, as in "Not shipped" and "Knotting completed".
    """
    if any(status.strip().lower() in entry.split(", ") for entry in entries("statuses.open")):
        return False
    text = " ".join(words_of(_CODE.sub("", status)))
    if _beginnings("lifted").search(text) or _SHARE.search(status):
        return False
    if not _system_codes().isdisjoint(status.split()):
        return True
    return _is_stopped(_CODE.sub("", status)) or _is_done(text)


def _is_stopped(status: str) -> bool:
    """Its reason may follow, as in "On hold - credit" and "Cancelled by the buyer"."""
    text = " ".join(words_of(re.split(rf" - |[:(,;/]| {any_of('statuses.by')} ", fold(status))[0]))
    rest, stops = _beginnings("stopped").subn("", _beginnings("done").sub("", text))
    return bool(stops) and not _neutral(*_WHOLE, "statuses.reasons").sub("", rest).strip()


def _is_done(text: str) -> bool:
    """Weaving completed is, and Sent weaving is not."""
    before, *after = _beginnings("done").split(text)
    rest = _neutral(*_WHOLE).sub("", before) + _neutral("statuses.whole").sub("", " ".join(after))
    return bool(after) and not rest.strip()


@cache
def _system_codes() -> frozenset[str]:
    """SAP lists several codes as one status."""
    listed = (word for key in ("stopped", "done") for entry in entries(f"statuses.{key}") for word in entry.split(", "))
    return frozenset(word.rstrip(".") for word in listed if word.isupper())


def sounds_closed(status: str) -> bool:
    return any(_beginnings(key).search(" ".join(words_of(status))) for key in ("stopped", "done"))


def closing_answer(header: str) -> bool | None:
    """What closes an order under such a header: a yes under Cancelled, a no under Active. None for any other header."""
    if is_unused(header):
        return None
    return False if " ".join(words_of(header)) in words("statuses.active") else is_closed(header) or None


def flag_columns(table: Table) -> list[int]:
    """Columns such as Cancelled and Active, which hold yes or no."""
    free = (at for at in range(len(table.headers)) if at not in table.chosen and at not in table.columns.values())
    named = (at for at in free if closing_answer(table.headers[at]) is not None)
    return [at for at in named if all(yes_or_no(shown(cell)) is not None for cell in table.sample(at))]


def open_rows(
    table: Table, rows: list[TableRow], told: Mapping[str, bool], findings: Findings
) -> tuple[list[TableRow], tuple[Status, ...]]:
    """The rows to plan, and every status that the rows have. `told` says of a status whether to plan it."""
    columns, flags = table.alike("status"), {at: closing_answer(table.headers[at]) for at in flag_columns(table)}
    if not rows or not (columns or flags):
        return rows, ()
    told = {fold(status): planned for status, planned in told.items()}
    found: dict[str, tuple[str, bool]] = {}
    counts: Counter[str] = Counter()
    kept = []
    for row in rows:
        cells = (cell_of(row.cells, column) for column in columns)
        texts = [shown(cell) for cell in cells if cell not in NOTHING and not isinstance(cell, Broken)]
        # Beside Warping, Completed is said of the warping.
        stages = (cell for cell in row.cells if isinstance(cell, str) and fold(cell) in words("headers.stages"))
        if any(map(is_closed, texts)) and (stage := next(stages, "")):
            texts = [f"{stage}: {text}" if is_closed(text) and not _is_stopped(text) else text for text in texts]
        flagged = [
            table.headers[at] if answer else f"{table.headers[at]}: {cell}"
            for at, answer in flags.items()
            if yes_or_no(cell := shown(cell_of(row.cells, at))) is answer
        ]
        keys = {fold(text): text for text in (*texts, *flagged)}
        counts.update(keys.keys())
        for key in keys.keys() - found.keys():
            found[key] = keys[key], told.get(key, keys[key] not in flagged and not is_closed(keys[key]))
        if closed := [found[key][0] for key in keys if not found[key][1]]:
            row.leave_out(tr("the status is {status}", status=closed[0]))
        else:
            kept.append(row)
    statuses = tuple(Status(found[key][0], count, found[key][1]) for key, count in counts.items())
    if planned := [status.text for status in statuses if status.planned]:
        in_doubt = any(sounds_closed(status) and fold(status) not in told for status in planned)
        note = findings.warn if in_doubt else findings.remark
        note(table.sheet, tr("Statuses that are planned: {names}.", names=names_text(planned, 20)))
    return kept, statuses
