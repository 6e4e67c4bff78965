"""Benchmark problems from a seed: the thesis's (by its chapter 8), weighted tardiness, and made-up mills."""

import math
import random

SIZES = {"small": (1, 30), "medium": (31, 120), "large": (121, 240), "any": (1, 240)}
# The looms of each group that the thesis tried, by windows, size of order and horizon.
LOOMS = {
    "generic": {
        "small": {21: (10, 20), 42: (10,)},
        "medium": {21: (20, 30, 40, 50), 42: (10, 20)},
        "large": {21: (20, 30, 40, 50), 42: (10, 20, 30)},
        "any": {21: (20, 30, 40, 50), 42: (10, 20, 30)},
    },
    "orderable": {
        "small": {21: (10, 20), 42: (10,)},
        "medium": {21: (20, 30, 40, 50, 60), 42: (10, 20)},
        "large": {21: (60,), 42: (20, 30, 40)},
        "any": {21: (60,), 42: (20, 30)},
    },
    "common": {
        "small": {21: (20, 30, 40, 60), 42: (20, 30, 40, 60)},
        "medium": {21: (20, 30, 40, 60), 42: (20, 30, 40, 60)},
        "large": {42: (40, 60)},
        "any": {42: (40, 60)},
    },
}
GROUPS = [
    (windows, size, horizon, looms)
    for windows, sizes in LOOMS.items()
    for size, horizons in sizes.items()
    for horizon, counts in horizons.items()
    for looms in counts
]


def thesis_problem(windows, size, horizon, looms, seed):
    """Orders are drawn until the next would not fit. A draw with no schedule is replaced, as in the thesis."""
    draw = random.Random(f"{windows} {size} {horizon} {looms} {seed}")
    while True:
        works = []
        while sum(works) + (work := draw.randint(*SIZES[size])) <= looms * horizon:
            works.append(work)
        spans = _WINDOWS[windows](draw, works, horizon, looms, SIZES[size]) if works else []
        waiting = [sum(w for w, (r, _) in zip(works, spans, strict=True) if r >= t) for t in range(horizon + 1)]
        if works and all(work <= looms * (horizon - t) for t, work in enumerate(waiting)):
            break
    orders = [
        {"id": f"O{number}", "work": work, "release": release, "due": due, "weight": 32}
        for number, (work, (release, due)) in enumerate(zip(works, spans, strict=True), 1)
    ]
    return {"horizon": horizon, "looms": looms, "setup_penalty": 1, "orders": orders}


def _generic(draw, works, horizon, looms, sizes):
    releases = [draw.randint(0, horizon // 2) for _ in works]
    if 0 not in releases:
        releases[works.index(max(works))] = 0
    earliest = [min(horizon, release + math.ceil(work / looms)) for release, work in zip(releases, works, strict=True)]
    return [(release, draw.randint(due, horizon)) for release, due in zip(releases, earliest, strict=True)]


def _orderable(draw, works, horizon, looms, sizes):
    """The earliest due date counts the order's own work too, or nearly every order would be late."""
    spread, spans, release, due, woven = round(sum(sizes) / (2 * looms)), [], 0, 0, 0
    for work in works:
        woven += work
        earliest = max(math.ceil(woven / looms), release + math.ceil(work / looms))
        due = min(horizon, max(due, earliest + draw.randint(0, spread)))
        spans.append((release, due))
        release = min(horizon, release + draw.randint(0, spread))
    return spans


def _common(draw, works, horizon, looms, sizes):
    return [(0, horizon)] * len(works)


_WINDOWS = {"generic": _generic, "orderable": _orderable, "common": _common}


def tardiness(looms, jobs, longest, seed=0):
    """By the recipe of Potts and Van Wassenhove (1985), with due dates divided by the machines."""
    draw = random.Random(f"{looms} {jobs} {longest} {seed}")
    works, (tightness, spread) = (
        [draw.randint(1, longest) for _ in range(jobs)],
        draw.choices([0.2, 0.4, 0.6, 0.8, 1], k=2),
    )
    span, orders = sum(works) // looms, []
    for number, work in enumerate(works, 1):
        due = max(round(span * (1 - tightness + spread * (draw.random() - 0.5))), 0)
        orders.append(
            {
                "id": f"O{number}",
                "work": work,
                "due": due,
                "weight": 0,
                "delay_weight": draw.randint(1, 10),
                "max_runs": 1,
            }
        )
    return {"horizon": span + longest, "looms": looms, "setup_penalty": 0, "orders": orders}


_SPEEDS = {"airjet": (10, 13), "rapier": (7, 9), "wide": (6, 8)}


def mill(kind, looms, horizon, orders, seed=0):
    """A mill loaded to about 88%, with orders of very uneven size.

    "plain" has identical looms. "mixed" adds types, speeds, stops, setup time, mounted orders and run limits.
    "articles" adds cheap setups within an article, and some between articles. "floor" adds beams, and crews that
    work two shifts in three.
    """
    draw = random.Random(f"{looms} {horizon} {orders} {seed}")
    shares = [min(draw.lognormvariate(0, 1), 8) for _ in range(orders)]
    each = 0.88 * looms * horizon / sum(shares)
    data = {"horizon": horizon, "looms": looms, "setup_penalty": 8, "orders": []}
    for number, share in enumerate(shares, 1):
        periods = max(1, round(share * each))
        release = 0 if draw.random() < 0.5 else draw.randint(0, horizon // 2)
        due = draw.randint(min(horizon, release + 2 + periods // 8), horizon)
        weight = draw.choice([1, 1, 1, 2, 2, 5])
        data["orders"].append({"id": f"O{number}", "work": periods, "release": release, "due": due, "weight": weight})
    if kind != "plain":
        _add_real_looms(data, draw)
    if kind in ("articles", "floor"):
        articles = sorted({order["article"] for order in data["orders"]})
        pairs = {tuple(draw.sample(articles, 2)) for _ in range(2 * len(articles))}
        data["same_article"] = {"penalty": 2, "time": 0.125}
        data["changeovers"] = [{"from": a, "to": b, "penalty": 4, "time": 0.25} for a, b in sorted(pairs)]
    if kind == "floor":
        crews = math.ceil(looms / 20)
        data["crews"] = [crews, crews, 0]
        for order in data["orders"]:
            order["beam"] = 200
    return data


def _add_real_looms(data, draw):
    horizon, orders = data["horizon"], data["orders"]
    data["setup_time"] = 0.5
    data["looms"] = [
        {"id": f"L{number + 1}", "type": ("airjet", "rapier", "airjet", "wide", "rapier")[number % 5]}
        for number in range(data["looms"])
    ]
    for order in orders:
        types = draw.sample(sorted(_SPEEDS), draw.choice([2, 2, 3]))
        order["rates"] = {kind: draw.randint(*_SPEEDS[kind]) for kind in types}
        order["article"] = f"A{draw.randint(1, max(2, len(orders) // 6))}"
        if draw.random() < 0.3:
            order["max_runs"] = 3 + 2 * order["work"] // (horizon - order["release"])
        order["work"] = order["work"] * 8 - draw.randint(0, 7)
    for loom in data["looms"]:
        running = draw.choice(orders)
        if running["release"] == 0 and loom["type"] in running["rates"]:
            loom["mounted"] = running["id"]
    for loom in draw.sample(data["looms"], min(8, len(data["looms"]) // 12)):
        start = draw.randrange(horizon)
        loom["stops"] = [[start, start + draw.randint(1, 8)]]
