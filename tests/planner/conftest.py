import pytest


@pytest.fixture
def logs(tmp_path, monkeypatch):
    """The folder that errors are logged in."""
    monkeypatch.setattr("platformdirs.user_log_path", lambda *_, **__: tmp_path / "logs")
    return tmp_path / "logs"
