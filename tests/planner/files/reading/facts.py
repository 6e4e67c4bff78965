"""Short forms of what a reading gave, to compare."""

from datetime import date

HEAD = ["Order", "Hours", "Due"]
DAY = date(2027, 1, 24)
LATER = date(2027, 2, 15)
ROWS = [HEAD, ["A1", 10, DAY], ["A2", 20.5, LATER]]
ORDERS = [("A1", 10, DAY), ("A2", 20.5, LATER)]


def orders(reading):
    assert not reading.faults, list(map(str, reading.faults))
    return [(order.name, order.quantity, order.due) for order in reading.book.orders]


def cells(reading):
    assert reading.book is None
    return [fault.cell for fault in reading.faults]


def questions(reading):
    assert reading.book is None
    return [fault.question for fault in reading.faults]


def notes(reading):
    return "\n".join(reading.notes)
