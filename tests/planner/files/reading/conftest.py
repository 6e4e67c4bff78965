from datetime import date

import pytest

from planner.files.reading import ReadOptions, read_book
from tests.planner.files.reading import writers


@pytest.fixture
def read(tmp_path):
    """Reads bytes, text, a dict of sheets or the rows of one sheet. The file's extension never matches its format."""

    def read(content, **options):
        if isinstance(content, list):
            content = {"Orders": content}
        if isinstance(content, dict):
            content = writers.xlsx(content)
        path = tmp_path / "orders.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_book(path, ReadOptions(**{"start": date(2027, 1, 4)} | options))

    return read
