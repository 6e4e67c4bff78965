import json
import random
from dataclasses import replace

import pytest

import solver
from planner.files.errors import FileProblem
from planner.files.problem_file import load_problem, read_problem
from planner.model.plan import PlannedRun
from planner.reports.figures import figures


def random_problem(rng):
    def maybe(**fields):
        return {key: value for key, value in fields.items() if rng.random() < 0.5}

    def setup():
        return {"penalty": rng.choice([0, 2.5]), "time": rng.choice([0, 0.1, 1 / 3, 1, 1.5])}

    rates = [{"a": 3, "A": 2}, {"": 7}, {"a": 1, "A": 1, "": 1}, {}]
    orders = [
        {"id": f"O{n}", "work": rng.randint(1, 9)}
        | maybe(
            rates=rng.choice(rates),
            article=rng.choice("xy"),
            max_runs=1,
            due=rng.randint(-2, 8),
            weight=0.5,
            release=1,
            beam=rng.randint(1, 4),
        )
        for n in range(3)
    ]
    looms = [
        {"id": f"L{n}"} | maybe(type=rng.choice("aA"), stops=[[-1, 1], [3, 3], [5, 99]], mounted="O0", article="x")
        for n in range(3)
    ]
    for loom in looms:
        if "mounted" in loom and "beam" in orders[0]:
            loom |= maybe(beam_left=rng.randint(1, 5))
    return {"horizon": 8, "looms": looms, "setup_penalty": 3, "orders": orders} | maybe(
        setup_time=setup()["time"],
        same_article=setup(),
        changeovers=[{"from": "x", "to": "y", **setup()}],
        pinned=[{"loom": "L0", "order": "O1", "start": 1, "end": 3}],
        previous=[{"loom": "L1", "order": f"O{n}", "start": 3, "end": 3 + n} for n in range(2)],
        move_penalty=1.5,
        crews=rng.choice([0, 0.5, [1, 0, 0.25]]),
    )


@pytest.fixture
def file_of(tmp_path):
    def write(data):
        (tmp_path / "problem.json").write_text(json.dumps(data))
        return tmp_path / "problem.json"

    return write


def test_as_a_plan_a_problem_prices_every_schedule_as_it_does_itself(file_of):
    rng = random.Random(1)
    for _ in range(150):
        path = file_of(random_problem(rng))
        problem, plan = read_problem(path), load_problem(path)
        runs = [(f"L{n}", f"O{rng.randrange(3)}", at, at + rng.randint(1, 4)) for n in (1, 2) for at in (0, 4)]
        expected = solver.price(problem, [*problem.pinned, *(solver.Run(*run) for run in runs)])
        found = figures(replace(plan, runs=plan.runs + tuple(PlannedRun(*run) for run in runs))).pricing
        assert (found.cost, found.woven, found.faults) == (expected.cost, expected.woven, expected.faults)


PLAIN = {"horizon": 5, "looms": 1, "setup_penalty": 1, "orders": [{"id": "A", "work": 1}]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"orders": [{"id": "A", "work": 1, "article": ""}]}, "empty article of A"),
        ({"orders": [{"id": "A", "work": 1, "rates": {"": 6}}], "setup_time": 5 / 6}, "setup time"),
        ({"orders": [{"id": " ", "work": 1}]}, r"orders\[0\]\.name"),
        ({"horizon": 10**9}, "horizon"),
        ({"orders": [{"id": "A", "work": float("nan")}]}, "work"),
    ],
)
def test_what_a_plan_cannot_hold_is_refused_by_name(file_of, change, words):
    with pytest.raises(FileProblem, match=words):
        load_problem(file_of(PLAIN | change))
