"""Pricing reuses the looms that have not changed, which must never show in its answer."""

from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from planner.model.plan import Plan
from planner.solving.formulation import formulate
from tests.planner.plans import books

runs = st.builds(
    solver.Run, st.sampled_from(["T0", "T1"]), st.sampled_from(["00", "01"]), st.integers(0, 4), st.integers(3, 9)
)


def afresh(problem, schedule):
    solver.price(problem, [])
    return solver.price(problem, schedule)


@settings(max_examples=60)
@given(books(), books(), st.lists(runs, min_size=2, max_size=6))
def test_a_price_does_not_depend_on_what_was_priced_before(book, other_book, schedule):
    problem, other = (formulate(Plan(book=each)).problem for each in (book, other_book))
    variants = [(other, schedule), (problem, schedule[1:])]
    for field in ("orders", "looms", "setup_penalty", "setup_time", "same_article", "changeovers"):
        variants.append((replace(problem, **{field: getattr(other, field)}), schedule))
    for variant in variants:
        solver.price(problem, schedule)
        assert solver.price(*variant) == afresh(*variant)
