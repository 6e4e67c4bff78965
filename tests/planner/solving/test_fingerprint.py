from dataclasses import dataclass, replace

import pytest

import solver
from planner.solving.fingerprint import Fingerprint, data_digest, moves_digest, record_text

ORDER = solver.Order(id="Lã", work=5, due=4, rates={"jet": 2}, article="twill")
LOOM = solver.Loom(id="L1", type="jet", stops=((1, 2),), mounted="Lã")
PROBLEM = solver.Problem(
    horizon=9,
    looms=(LOOM,),
    orders=(ORDER,),
    setup_penalty=8,
    setup_time=0.625,
    same_article=solver.Setup(2, 0.125),
    changeovers={("twill", "sarja ã"): solver.Setup(0.5, 1)},
)


def digest(problem):
    return data_digest(problem, map(record_text, (*problem.orders, *problem.looms)), None)


def test_the_digest_is_the_one_that_the_first_release_saved():
    assert digest(PROBLEM) == "912f62dccfd4c9a3b8a11bed2da234c4"


@dataclass(frozen=True, kw_only=True)
class LaterOrder(solver.Order):
    selvedge: str = "tucked"


@dataclass(frozen=True, kw_only=True)
class LaterProblem(solver.Problem):
    weavers: int | None = None


def test_a_new_field_counts_only_where_it_is_set():
    order = LaterOrder(id="Lã", work=5, due=4, rates={"jet": 2}, article="twill")
    given = {name: getattr(PROBLEM, name) for name in ("setup_penalty", "setup_time", "same_article", "changeovers")}
    problem = LaterProblem(horizon=9, looms=(LOOM,), orders=(order,), **given)
    assert digest(problem) == digest(PROBLEM)
    assert digest(replace(problem, weavers=0)) != digest(PROBLEM)
    assert digest(replace(problem, orders=(replace(order, selvedge="leno"),))) != digest(PROBLEM)


def test_beams_crews_and_holds_each_change_the_digest():
    beamed = replace(PROBLEM, orders=(replace(ORDER, beam=3),))
    problems = [
        PROBLEM,
        beamed,
        replace(beamed, looms=(replace(LOOM, beam_left=2),)),
        replace(PROBLEM, crews=0),
        replace(PROBLEM, crews=(1, 0)),
        replace(PROBLEM, pinned=(solver.Run("L1", "Lã", 0, 1),)),
    ]
    assert len(set(map(digest, problems))) == len(problems)


def test_moves_count_by_their_looms_and_their_penalty():
    here, later, there = solver.Run("L1", "A", 0, 2), solver.Run("L1", "A", 5, 7), solver.Run("L2", "A", 0, 2)
    assert moves_digest([here], 4) == moves_digest([later], 4.0)
    assert len({moves_digest([here], 4), moves_digest([there], 4), moves_digest([here], 5), ""}) == 4
    assert moves_digest([here], 0) == moves_digest([], 4) == ""


@pytest.mark.parametrize(
    ("solved", "asked", "holds"),
    [
        ("d::9", "d:p:8:m", True),
        ("d:p:9:m", "d:p:9:m", True),
        ("d::9:m", "d::9", False),
        ("d::9:m", "d::9:n", False),
        ("d:p:9", "d::9", False),
        ("d::9", "d::10", False),
        ("d::9", "e::9", False),
    ],
)
def test_a_bound_holds_only_for_a_problem_that_is_no_easier(solved, asked, holds):
    assert str(Fingerprint.parse(solved)) == solved
    assert Fingerprint.parse(solved).bounds(Fingerprint.parse(asked)) == holds
