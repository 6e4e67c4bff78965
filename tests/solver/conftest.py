import pytest


@pytest.fixture
def every_article(monkeypatch):
    """For tests of single agendas. Some that are never the best cost more once an article with one order is none."""

    def named(problem):
        names = [*(order.article for order in problem.orders), *map(problem.first_article, problem.looms)]
        return [name for name in dict.fromkeys(names) if name is not None]

    monkeypatch.setattr("solver.arrays.setups._articles_that_matter", named)
