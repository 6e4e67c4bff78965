"""Problems in and out of JSON, and the pricing of a schedule."""

import json
import math
import subprocess
import sys

import pytest

from solver import InvalidProblem, Problem, Run, price
from tests.solver import oracles, problems
from tests.solver.problems import EXAMPLE


@pytest.mark.parametrize("seed", range(30))
def test_the_json_form_comes_back_as_it_was_given(seed):
    data = (problems.with_promises if seed % 3 else problems.plain)(seed)
    assert json.loads(json.dumps(Problem.from_dict(data).to_dict())) == data


def test_defaults_are_filled_in():
    problem = Problem.from_dict({"horizon": 7, "looms": 2, "setup_penalty": 0, "orders": [{"id": "A", "work": 3.0}]})
    assert [loom.id for loom in problem.looms] == ["L1", "L2"]
    assert problem.to_dict()["orders"] == [{"id": "A", "work": 3, "release": 0, "due": 7, "weight": 1}]


def with_order(**fields):
    return {"orders": [{"id": "A", "work": 1} | fields]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"horizon": 10**9}, "horizon is 1000000000: give a whole number from 1 to 2,000"),
        ({"looms": 10**12}, "looms is"),
        ({"looms": True}, "looms is True"),
        ({"setup_penalty": math.nan}, "setup_penalty is nan"),
        ({"setup_penalty": None}, "it is required"),
        ({"setup_time": -1}, "setup_time is -1"),
        ({"setup_penalti": 1}, "'setup_penalti': use one of"),
        ({"orders": "many"}, "give a list"),
        ({"orders": [{"id": f"O{n}", "work": 1} for n in range(10_001)]}, "the number of orders is 10001"),
        ({"orders": [{"id": "A", "work": 1}] * 2}, "it stands twice"),
        (with_order(work=10**18), "order A: work is"),
        (with_order(work=1.5), "order A: work is 1.5"),
        (with_order(weight=math.inf), "order A: weight is inf"),
        (with_order(id=7), "order id is 7"),
        (with_order(rates={"a": 0.5}), "order A: rate is 0.5"),
        (with_order(max_runs=0), "order A: max_runs is 0"),
        (with_order(min_run=0), "order A: min_run is 0"),
        (with_order(miss_penalty=-1), "order A: miss_penalty is -1"),
        ({"warps": {"X": 1}}, "a name in warps is 1"),
        ({"beam_supply": [{"ready": [0, 1.5]}]}, "beam_supply: ready[1] is 1.5"),
        ({"looms": [{"id": "L", "stops": [[3, 1]]}]}, "loom L: stop is [3, 1]"),
        ({"looms": [{"id": "L", "mounted": "T9"}]}, "loom L: mounted is 'T9'"),
        ({"pinned": [{"loom": "L9", "order": "T1", "start": 0, "end": 1}]}, "pinned loom is 'L9'"),
        ({"pinned": [{"loom": "L1", "order": "T1", "start": 1, "end": 1}]}, "pin of T1 on L1: end is 1"),
    ],
)
def test_a_bad_value_is_refused_by_name(change, words):
    with pytest.raises(InvalidProblem) as caught:
        Problem.from_dict(EXAMPLE | change)
    assert words in str(caught.value)


def test_every_agenda_is_priced_as_the_oracle_prices_it():
    for seed in range(80):
        data = problems.with_promises(seed, looms=1, horizon=4, orders=3)
        problem, loom = Problem.from_dict(data), data["looms"][0]
        for cost, runs, uses in oracles.agendas(data, loom):
            cells = [Run(loom["id"], data["orders"][j]["id"], t, t + 1) for j, a, b, *_ in runs for t in range(a, b)]
            pricing = price(problem, reversed(cells))
            finishes = {j: finish for j, *_, finish in runs}
            cost += sum(oracles.finish_cost(data["orders"][j], finish) for j, finish in finishes.items())
            assert pricing.cost == pytest.approx(cost)
            broken = {name[0] for name, limit in oracles.shared_limits(data).items() if uses[name] > limit}
            kinds = {fault.kind for fault in pricing.faults} - {"short", "too_many_runs"}
            assert kinds == {{"crews": "crews", "beams": "beam_supply"}[name] for name in broken}
            assert [run.output for run in pricing.runs] == [output for *_, output, _ in runs]


@pytest.mark.parametrize(
    ("run", "kind"),
    [
        (Run("L9", "A", 0, 1), "unknown"),
        (Run("a", "A", 5, 7), "outside"),
        (Run("a", "B", 0, 2), "early"),
        (Run("a", "B", 3, 5), "overlap"),
        (Run("b", "A", 0, 2), "wrong_loom"),
        (Run("a", "B", 5, 6), "no_output"),
        (Run("a", "A", 0, 1), "too_many_runs"),
    ],
)
def test_each_broken_rule_is_named(run, kind):
    problem = Problem.from_dict(
        {
            "horizon": 6,
            "looms": [{"id": "a"}, {"id": "b", "type": "wide"}],
            "setup_penalty": 1,
            "setup_time": 1,
            "orders": [{"id": "A", "work": 1, "rates": {"": 1}, "max_runs": 1}, {"id": "B", "work": 1, "release": 1}],
            "pinned": [{"loom": "b", "order": "B", "start": 4, "end": 5}],
        }
    )
    valid = [Run("a", "A", 2, 4), Run("b", "B", 3, 5)]
    assert price(problem, valid).faults == ()
    assert {fault.kind for fault in price(problem, valid[:1]).faults} == {"short", "pin_missing"}
    (fault,) = [fault for fault in price(problem, [*valid, run]).faults if fault.kind == kind]
    assert run.order in str(fault)


def test_setup_time_is_exact_where_floats_are_not():
    data = EXAMPLE | {"setup_time": 0.07} | with_order(work=93, rates={"": 100})
    assert math.ceil(100 * 0.07) == 8
    assert price(Problem.from_dict(data), [Run("L1", "A", 0, 1)]).faults == ()


def test_importing_the_package_loads_no_compiler():
    code = "import sys, solver; print(sorted({'numba', 'numpy', 'highspy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "[]"
