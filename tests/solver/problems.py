"""Small random problems, from a seed."""

import random

from solver import Problem

EXAMPLE = {
    "horizon": 5,
    "looms": 3,
    "setup_penalty": 1,
    "orders": [
        {"id": "T1", "work": 5, "release": 0, "due": 4, "weight": 10},
        {"id": "T2", "work": 5, "release": 0, "due": 4, "weight": 10},
        {"id": "T3", "work": 5, "release": 1, "due": 4, "weight": 10},
    ],
}
PENALTIES = (0, 0.1, 0.5, 1, 1, 1, 2.5, 6, 40, 1 / 3)
WEIGHTS = (0, 0.25, 1, 1, 2, 10, 32, 0.7)


def plain(seed, looms=4, horizon=8, orders=6):
    """The thesis's problem, nearly full, with any penalties and any of its kinds of window."""
    draw = random.Random(seed)
    looms, horizon, count = draw.randint(1, looms), draw.randint(2, horizon), draw.randint(1, orders)
    windows, weight = draw.choice(["generic", "generic", "orderable", "common"]), draw.choice([None, 32])
    size = max(1, round(2 * draw.uniform(0.5, 0.95) * looms * horizon / count) - 1)
    releases = [0, *(draw.randint(0, horizon // 2) for _ in range(count - 1))]
    dues = [draw.randint(-1, horizon + 1) for _ in range(count)]
    if windows == "orderable":
        releases, dues = sorted(releases), sorted(min(horizon, due + horizon // 2) for due in dues)
    if windows == "common":
        releases, dues = [0] * count, [horizon - draw.randint(0, 1)] * count
    return {
        "horizon": horizon,
        "looms": looms,
        "setup_penalty": draw.choice(PENALTIES),
        "orders": [
            {
                "id": f"O{number}",
                "work": draw.randint(1, size),
                "release": release,
                "due": due,
                "weight": weight or draw.choice(WEIGHTS),
            }
            for number, (release, due) in enumerate(zip(releases, dues, strict=True))
        ],
    }


def with_rules(seed, looms=4, horizon=9, orders=5):
    """Each rule of the model, in about half of the problems."""
    draw = random.Random(seed)
    data = plain(seed, looms, horizon, orders)
    horizon, names = data["horizon"], [order["id"] for order in data["orders"]]
    data["looms"] = [{"id": f"L{number}"} for number in range(data["looms"])]

    def sometimes(records, chance=0.5):
        return [record for record in records if draw.random() < chance] if draw.random() < 0.5 else []

    def span():
        start = draw.randrange(horizon)
        return [start, min(horizon, start + draw.randint(1, 3))]

    for order in data["orders"]:
        order["work"] = max(1, order["work"] * 2 // 3)
    if draw.random() < 0.5:
        for loom in data["looms"]:
            loom["type"] = draw.choice("ab")
        types = sorted({loom["type"] for loom in data["looms"]})
        for order in data["orders"]:
            order["rates"] = {kind: draw.randint(1, 5) for kind in draw.sample(types, draw.randint(1, len(types)))}
            order["work"] = max(1, order["work"] * min(order["rates"].values()) - draw.randint(0, 2))
    for loom in sometimes(data["looms"]):
        loom["stops"] = [span() for _ in range(draw.randint(1, 2))]
    for loom in sometimes(data["looms"], 0.7):
        loom["mounted"] = draw.choice(names)
    for order in sometimes(data["orders"]):
        order["max_runs"] = draw.randint(1, 3)
    if draw.random() < 0.5:
        data["setup_time"] = draw.choice([0.1, 0.25, 0.5, 1, 1.5])
    if draw.random() < 0.5:
        _add_articles(data, draw)
    for _ in sometimes(range(3), 0.6):
        order, (start, end) = draw.choice(data["orders"]), span()
        if start >= order["release"]:
            pin = {"loom": draw.choice(data["looms"])["id"], "order": order["id"], "start": start, "end": end}
            data.setdefault("pinned", []).append(pin)
    return data


def on_the_floor(seed, looms=3, horizon=8, orders=4):
    """As `with_rules`, with beams, crews and moves, each in about half of the problems."""
    data, draw = with_rules(seed, looms, horizon, orders), random.Random(f"floor {seed}")
    rules, orders = draw.sample(["beams", "crews", "moves"], draw.randint(1, 3)), data["orders"]
    data["horizon"] = min(horizon, data["horizon"] + 2)
    if "beams" in rules:
        for order in draw.sample(orders, draw.randint(1, len(orders))):
            order["beam"] = draw.randint(1, order["work"] + 1)
            for loom in data["looms"]:
                if loom.get("mounted") == order["id"] and draw.random() < 0.6:
                    loom["beam_left"] = draw.randint(1, order["beam"] + 2)
    if "crews" in rules:
        data["setup_time"] = draw.choice([0.25, 0.5, 0.5, 1, 1.5])
        data["crews"] = draw.choice([0.5, 1, 1, 1.5, [1, 0], [0, 1, 2], [0.5, 1]])
    if "moves" in rules:
        data["move_penalty"] = draw.choice(PENALTIES[1:])
        starts = [draw.randint(-1, data["horizon"]) for _ in range(draw.randint(1, 5))]
        data["previous"] = [
            {"loom": draw.choice(data["looms"])["id"], "order": draw.choice(orders)["id"], "start": at, "end": at + 2}
            for at in starts
        ]
    return data


def with_promises(seed, looms=3, horizon=8, orders=4):
    """As `with_rules` or `on_the_floor`, with costs by finish, deadlines, least runs and a supply of beams."""
    draw = random.Random(f"promises {seed}")
    data = draw.choice([with_rules, on_the_floor])(seed, looms, horizon, orders)
    rules = draw.sample(["delay_weight", "miss_penalty", "deadline", "min_run", "beam_supply"], draw.randint(1, 4))
    horizon, orders = data["horizon"], data["orders"]
    values = {
        "delay_weight": lambda order: draw.choice(WEIGHTS[1:]),
        "miss_penalty": lambda order: draw.choice(PENALTIES[1:]),
        "deadline": lambda order: draw.randint((order["release"] + horizon + 1) // 2, horizon),
        "min_run": lambda order: draw.randint(2, order["work"] + 1),
    }
    for rule in (rule for rule in rules if rule in values):
        for order in draw.sample(orders, draw.randint(1, len(orders))):
            order[rule] = values[rule](order)
    if "beam_supply" in rules:
        if draw.random() < 0.5:
            data["warps"] = {article: draw.choice("WX") for article in draw.sample("XYZ", 2)}
        for warp in draw.sample([None, None, "W", "X", "Z"], draw.randint(1, 2)):
            ready = [draw.randint(0, 1) + period // 2 for period in range(draw.randint(1, horizon))]
            data.setdefault("beam_supply", []).append({"ready": ready} | ({"warp": warp} if warp else {}))
    return data


def unsplit(seed, looms=3, horizon=24, orders=8):
    """Jobs on identical machines, with any of the costs and rules that leave them so. Ties are many."""
    draw = random.Random(f"unsplit {seed}")
    looms, count, is_whole = draw.randint(1, looms), draw.randint(2, orders), draw.random() < 0.7
    data = {"horizon": horizon, "looms": looms, "setup_penalty": draw.choice([0, 1]), "orders": []}
    data["setup_time"] = draw.choice([0, 0, 0, 1])
    rules = {
        "release": lambda: draw.randint(0, horizon // 3),
        "deadline": lambda: draw.randint(horizon // 2, horizon),
        "min_run": lambda: draw.randint(1, 4),
        "weight": lambda: draw.randint(0, 2),
        "delay_weight": lambda: draw.randint(1, 4) if is_whole else draw.choice([0.1, 0.7, 1 / 3]),
        "miss_penalty": lambda: draw.randint(0, 6),
    }
    drawn = ["delay_weight"] * (seed % 4 > 0) + draw.sample(sorted(rules), draw.randint(0, 3))
    for number in range(count):
        work = draw.randint(1, max(2, min(horizon // 2, 3 * looms * horizon // (2 * count))))
        order = {"id": f"O{number}", "work": work, "release": 0, "weight": 0, "max_runs": 1}
        order["due"] = draw.randint(-1, horizon // 2)
        data["orders"].append(order | {rule: rules[rule]() for rule in drawn})
    return data


def with_articles(data):
    orders = [{"article": "XY"[number % 2]} | order for number, order in enumerate(data["orders"])]
    return {"same_article": {"penalty": data["setup_penalty"] / 2, "time": 0}} | data | {"orders": orders}


def _add_articles(data, draw):
    def setup():
        return {"penalty": draw.choice(PENALTIES), "time": draw.choice([0, 0, 0.25, 1, 2])}

    for record in data["orders"] + data["looms"]:
        if draw.random() < (0.9 if "work" in record else 0.3):
            record["article"] = draw.choice("XYZ")
    if draw.random() < 0.8:
        data["same_article"] = setup() if draw.random() < 0.3 else {"penalty": data["setup_penalty"] / 4, "time": 0}
    pairs = draw.sample([(before, after) for before in "XYZ" for after in "XYZ"], draw.randint(0, 3))
    if pairs:
        data["changeovers"] = [{"from": before, "to": after, **setup()} for before, after in pairs]


def example():
    return Problem.from_dict(EXAMPLE)
