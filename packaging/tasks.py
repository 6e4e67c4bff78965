"""What run.py does, once it is known to have a recent Python."""

from environment import ROOT, Environment, call

_FOLDER = ROOT / "build" / "venv"
_CHECKS = (
    ("ruff", "check", "."),
    ("ruff", "format", "--check", "."),
    ("mypy",),
    ("lint-imports",),
)


def main(words: list[str]) -> int:
    environment = Environment(_FOLDER)
    if words[:1] == ["test"]:
        environment.prepare("test")
        return call([environment.python, "-m", "pytest", *words[1:]], ROOT)
    if words == ["lint"]:
        environment.prepare("lint")
        statuses = [call([environment.program(name), *rest], ROOT) for name, *rest in _CHECKS]
        return int(any(statuses))
    environment.prepare()
    # -P keeps the current folder's files from being imported.
    return call([environment.python, "-P", "-m", "planner.cli", *(words or ["--example"])])
