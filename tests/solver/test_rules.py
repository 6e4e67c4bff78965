"""The plain rules against a unit-by-unit simulation, and the compiled ones against the plain."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import solver
from solver import Problem, Run, Setup
from solver.arrays import run_kernels
from solver.arrays.layout import NO_SETUP
from solver.master.row_kernels import crew_coefficient
from tests.solver import oracles, problems
from tests.solver.inside import progress_of, tiny

BEAMS = {
    "horizon": 7,
    "looms": [{"id": "L1"}, {"id": "L2", "mounted": "A", "beam_left": 4}],
    "setup_penalty": 5,
    "setup_time": 0.5,
    "same_article": {"penalty": 2, "time": 0.25},
    "orders": [{"id": "A", "work": 48, "rates": {"": 8}, "beam": 20}],
}


def every_run(data):
    """The numbers of a loom, an order and the order before it, and the run's plain terms."""
    problem = Problem.from_dict(data)
    for i, loom in enumerate(problem.looms):
        for j, order in enumerate(problem.orders):
            if order.rate_on(loom):
                for k, before in enumerate(problem.orders):
                    yield i, j, k, problem.rules.terms(loom, order, before.article)
                if loom.mounted == order.id and order.release == 0:
                    yield i, j, None, problem.rules.terms(loom, order, None, carries_on=True)


def test_a_run_through_three_beams():
    problem = Problem.from_dict(BEAMS)
    terms = problem.rules.terms(problem.looms[0], problem.orders[0], None)
    assert [terms.output(periods) for periods in range(1, 8)] == [4, 12, 20, 26, 34, 40, 48]
    assert list(terms.beams(7)) == [(0, 20), (3, 20), (Fraction(23, 4), 8)]
    pricing = solver.price(problem, [Run("L1", "A", 0, 7)])
    assert (pricing.cost, pricing.setup_cost, pricing.beam_cost, pricing.faults) == (9, 5, 4, ())
    assert solver.price(problem, [Run("L2", "A", 0, 2)]).woven == {"A": 14}


def test_price_agrees_with_a_simulation():
    for data in tiny(problems.on_the_floor, 80, horizon=7):
        problem, order, loom = Problem.from_dict(data), data["orders"][0], data["looms"][0]
        for start in range(order["release"], data["horizon"]):
            for end in range(start + 1, data["horizon"] + 1):
                pricing = solver.price(problem, [Run(loom["id"], order["id"], start, end)])
                expected = oracles.run_terms(data, loom, order, start, end, oracles.first_article(data, loom))
                if expected is None:
                    assert {"no_output", "wrong_loom"} & {fault.kind for fault in pricing.faults}
                else:
                    assert (pricing.cost, pricing.runs[0].output) == (pytest.approx(expected[0]), expected[1])
                    assert pricing.crew_load == {period: share for (_, period), share in expected[2].items()}


def test_a_run_is_no_longer_than_its_units_need():
    for data in tiny(problems.on_the_floor, 40):
        for *_, terms in every_run(data):
            for units in range(1, 25):
                periods = terms.periods_for(units)
                assert terms.output(periods - 1) < units <= terms.output(periods)
                assert sum(on_beam for _, on_beam in terms.beams(periods)) == terms.output(periods)


@pytest.mark.usefixtures("every_article")
def test_the_compiled_rules_equal_the_plain_ones():
    for data in tiny(problems.on_the_floor, 80):
        data = data | {"looms": [loom | {"stops": []} for loom in data["looms"]]}
        # The arrays make the one run of an unsplit order as long as the whole of it.
        data["orders"] = [{key: order[key] for key in order.keys() - {"max_runs"}} for order in data["orders"]]
        instance = progress_of(data).instance
        mill, articles = instance.mill, instance.mill.orders["article"]
        records = mill._replace(
            **{name: getattr(mill, name).view(np.recarray) for name in ("orders", "fits", "looms", "setups")}
        )
        for loom, order, before, plain in every_run(data):
            kind = NO_SETUP if before is None else mill.setup[articles[before], articles[order]]
            compiled = run_kernels.terms_of(records, order, loom, kind)
            for count in range(1, data["horizon"] + 1):
                assert run_kernels.output_of(compiled, count) == plain.output(count)
                assert run_kernels.ticks_for(compiled, 3 * count) == plain.periods_for(3 * count)
                assert run_kernels.penalties_of(compiled, count) * instance.unit == pytest.approx(
                    plain.penalties(count)
                )
            shares = [crew_coefficient(records, kind, 0, 0, period) for period in range(data["horizon"])]
            assert [share for share in shares if share] == list(
                plain.crew_shares(data["horizon"]) if "crews" in data else ()
            )


@pytest.mark.parametrize(
    "change",
    [{"setup_time": 1}, {"same_article": Setup(9, 0)}, {"move_penalty": 3}, {"previous": ()}, {"crews": 0}],
    ids=lambda change: next(iter(change)),
)
def test_price_remembers_nothing_across_a_change_of_any_rule(change):
    problem = replace(Problem.from_dict(BEAMS), previous=(Run("L2", "A", 0, 1),), move_penalty=1)
    runs = [Run("L1", "A", 0, 7)]
    before, changed = solver.price(problem, runs), solver.price(replace(problem, **change), runs)
    solver.price(problem, [])
    assert before != changed == solver.price(replace(problem, **change), runs)


def test_the_new_fields_come_back_in_json_and_are_checked():
    data = problems.on_the_floor(3) | BEAMS | {"crews": [1, 0.5], "move_penalty": 2, "pinned": None}
    data["previous"] = [{"loom": "L1", "order": "A", "start": -3, "end": 99}]
    written = Problem.from_dict(data).to_dict()
    assert [written[key] for key in ("looms", "crews", "previous", "move_penalty")] == [
        BEAMS["looms"],
        [1, 0.5],
        data["previous"],
        2,
    ]
    for key, value, where in [
        ("crews", [], "crews"),
        ("crews", [1, -1], r"crews\[1\]"),
        ("previous", [{"loom": "L9", "order": "A", "start": 0, "end": 1}], "previous loom"),
        ("orders", [{"id": "A", "work": 1}], "beam_left"),
        ("orders", [{"id": "A", "work": 1, "beam": 0}], "beam"),
    ]:
        with pytest.raises(solver.InvalidProblem, match=where):
            Problem.from_dict(data | {key: value})


def test_a_priced_run_unpacks_into_the_nine_figures_that_were_released():
    order = {"id": "A", "work": 5, "due": 4, "beam": 2}
    problem = solver.Problem.from_dict({"horizon": 5, "looms": 1, "setup_penalty": 3, "orders": [order]})
    [run] = solver.price(problem, [solver.Run("L1", "A", 0, 5)]).runs
    assert tuple(run) == ("L1", "A", 0, 5, solver.Setup(3), 5, 5, 1, 1)
    assert run.beam_changes == 2
