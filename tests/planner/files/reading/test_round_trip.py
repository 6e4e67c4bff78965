"""Random books, written as carelessly as the reader allows, give the problem that they were made from."""

import random
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import partial

import pytest

from planner.model.book import Book, LoomLine, OrderLine, Settings, Unit
from planner.model.plan import Plan
from planner.solving.formulation import formulate
from tests.planner.files.reading import writers

START = date(2027, 1, 4)
HEADERS = {
    "name": ["Order", "order no.", "Nº Encomenda", "OF", "Ordem de fabrico"],
    Unit.HOURS: ["Hours", "HORAS", "Quantity (h)", "Loom hours"],
    Unit.PERIODS: ["Periods", "Períodos"],
    Unit.METRES: ["Metres", "Metragem", "Length (m)"],
    Unit.YARDS: ["Yards", "Qty [yd]"],
    "picks_per_cm": ["Picks/cm", "Passagens/cm", "Picks (per cm)"],
    "release": ["Release", "Data de início", "Disponibilidade"],
    "due": ["Due", " DUE DATE ", "Data de entrega", "Prazo"],
    "late_penalty": ["Late penalty", "Penalização"],
    "article": ["Article", "Referência"],
    "max_runs": ["Max runs", "Máx. de montagens"],
}
DATES = [
    lambda day: day,
    lambda day: (day - date(1899, 12, 30)).days,
    lambda day: int(f"{day:%Y%m%d}"),
    lambda day: f"{day.month}/{day.day}/{day.year} 12:00:00 AM",
    *(form.format for form in ("{:%d/%m/%Y}", "{:%m/%d/%y}", "{:%d.%m.%y}", "{:%d-%b-%y}", "{:%A, %B %d, %Y}")),
    "{:%Y-%m-%d}T00:00:00".format,
]
NUMBERS = [
    lambda number: number,
    "{:,.2f}".format,
    lambda number: f"{number:,.1f}".translate(str.maketrans(",.", ".,")),
    lambda number: f" {number:,.1f}".translate(str.maketrans(",.", "\xa0,")),
]
TEXTS = [partial(writers.text, separator=mark, encoding=code) for mark in ";\t" for code in ("cp1252", "utf-16")]


def random_book(chance):
    unit = chance.choice(list(Unit))
    orders = [
        OrderLine(
            name=chance.choice(["{}", "0{}", "OF-{}/27", "Lã {}", "<{}>"]).format(100 + n),
            quantity=chance.randrange(2, 5000) / 2,
            unit=unit,
            picks_per_cm=chance.randrange(20, 80) / 2,
            release=chance.choice([None, START + timedelta(chance.randrange(-9, 30))]),
            # The first due date settles whether the day or the month comes first.
            due=START + timedelta(chance.randrange(-9, 60) if n else 20),
            late_penalty=chance.choice([0, 1, 2.5, 1000]),
            article=chance.choice(["", "Sarja", "007"]),
            max_runs=chance.choice([None, 2]),
        )
        for n in range(chance.randrange(1, 12))
    ]
    looms = tuple(LoomLine(name=f"L{n + 1}", rpm=500) for n in range(3))
    return Book(orders=tuple(orders), looms=looms, settings=Settings(start=datetime(2027, 1, 4), horizon=900))


def careless_rows(book, chance):
    as_date, as_number = chance.choice(DATES), chance.choice(NUMBERS)
    fields = [field for field in HEADERS if not isinstance(field, Unit) or field == book.orders[0].unit]
    chance.shuffle(fields)

    def cell(order, field):
        value = order.quantity if isinstance(field, Unit) else getattr(order, field)
        if value is None or isinstance(value, str):
            return value or None
        return as_date(value) if isinstance(value, date) else as_number(value)

    header = [*(chance.choice(HEADERS[field]) for field in fields), "Remarks"]
    rows = [*chance.choice([[], [["Weaving orders"], []]]), header]
    for order in book.orders:
        rows.append([*(cell(order, field) for field in fields), chance.choice([None, "rush; call", "total remake"])])
        rows += chance.choice([[], [], [], [[]], [header]])
    total = {"name": "Total", book.orders[0].unit: as_number(sum(order.quantity for order in book.orders))}
    rows += chance.choice([[], [[total.get(field) for field in fields]], [["Printed by the order system"]]])
    margin = [None] * chance.randrange(3)
    return [margin + row for row in rows]


@pytest.mark.parametrize("seed", range(200))
def test_a_careless_book_gives_the_same_problem(read, seed):
    chance = random.Random(seed)
    book = random_book(chance)
    write = chance.choice([*writers.FORMATS, *TEXTS])
    reading = read(write({"Week 1": careless_rows(book, chance)}), looms=3, rpm=500, horizon=900)
    assert not reading.faults
    assert tuple(replace(order, extra=()) for order in reading.book.orders) == book.orders
    assert formulate(Plan(book=reading.book)).problem == formulate(Plan(book=book)).problem
