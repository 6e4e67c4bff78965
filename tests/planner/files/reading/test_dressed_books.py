"""A true book, dressed at random as order systems do, gives the same orders back, or a question.

BOOKS=5000 in the environment draws that many, which needs --timeout=0.
"""

import os
import random
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from planner.files.reading import ReadOptions, open_sheets, read_sheets

BOOKS = int(os.environ.get("BOOKS", "200"))
START = date(2027, 1, 4)
ARTICLES = ["Twill", "Satin", "Poplin", "Voile", "Oxford", "Denim", "40112"]
SERIES = ["W-{}", "47{:02}", "OF{:04}", "2027/{}", "47{:02} (1)", "47{:02} (2)", "SO {}-A"]
OPEN = ["", "Open", "Released", "Knotting completed", "Enviado para tecelagem", "Lab dip done", "Sample rejected"]
CLOSED = ["Cancelled", "Closed", "Shipped to customer", "On hold", "Concluída"]
HEADERS = ["Order", "Article", "Hours", "Due", "Urgência", "Status"]


class Line(NamedTuple):
    order: str
    article: str
    hours: int
    due: date | None
    customer: str
    urgency: str
    status: str


def true_book(rng):
    series, lines = rng.sample(SERIES, rng.randint(1, 3)), []
    quantities = rng.choice([(8, 16), (8, 16, 24, 32, 40), range(5, 400)])
    has_stock, has_lines, has_statuses = (rng.random() < 0.5 for _ in range(3))
    articles = ARTICLES if has_lines or rng.random() < 0.5 else [""]
    for number in range(rng.choice([2, 3, 5, 10, 40])):
        is_stock = has_stock and number != 1 and rng.random() < 0.3
        name = f"STK-{number}" if is_stock and rng.random() < 0.7 else rng.choice(series).format(number)
        due = None if is_stock else START + timedelta(rng.choice([4, 11, 18, 25]))
        status = rng.choice(OPEN * 3 + CLOSED) if has_statuses and number else ""
        customer = rng.choice(["Acme", "Brix", "Cole", "Dunn"])
        for article in rng.sample(articles, rng.choice([1, 1, 2, 3]) if has_lines and due else 1):
            urgency = rng.choice(["Alta", "Média", "Baixa"])
            lines.append(Line(name, article, rng.choice(quantities), due, customer, urgency, status))
    return lines


def dressed(lines, rng):
    names_once, dates_once = (rng.random() < 0.5 for _ in range(2))
    label = rng.choice([None, None, None, "{name}", "{name} ({count})", "Total {name}", "Subtotal", ""])
    is_above = label is not None and "otal" not in label and rng.random() < 0.7
    rows = [HEADERS]
    in_order = lines if label is None else sorted(lines, key=lambda line: line.customer)
    for customer, listed in groupby(in_order, key=lambda line: None if label is None else line.customer):
        group, block = list(listed), []
        for at, line in enumerate(group):
            is_further = names_once and at and group[at - 1].order == line.order
            name, status = ("", "") if is_further else (line.order, line.status)
            block.append(
                [name, line.article, line.hours, "" if is_further and dates_once else line.due, line.urgency, status]
            )
        if label is not None:
            subtotal = [label.format(name=customer, count=len(group)), "", sum(line.hours for line in group)]
            block.insert(0 if is_above else len(block), subtotal)
        rows += block
    if (total := rng.choice([None, None, "Total", "Gesamtsumme", ""])) is not None:
        rows.append([total, "", sum(line.hours for line in lines)])
    columns = range(len(HEADERS)) if rng.random() < 0.7 else rng.sample(range(len(HEADERS)), len(HEADERS))
    return in_order, "\n".join("\t".join(str([*row, "", "", ""][at] or "") for at in columns) for row in rows)


def test_a_dressed_book_gives_its_orders_or_a_question():
    wrong, asked = [], 0
    for seed in range(BOOKS):
        rng = random.Random(seed)
        lines, text = dressed(true_book(rng), rng)
        reading = read_sheets(open_sheets(text), ReadOptions(start=START, looms=4, deliveries=True))
        if reading.faults:
            asked += 1
            continue
        read = [(order.whole_name, order.article, order.quantity, order.due) for order in reading.book.orders]
        if read != [line[:4] for line in lines if line.status not in CLOSED]:
            wrong.append((seed, text))
    assert wrong == []
    assert asked < BOOKS / 10
