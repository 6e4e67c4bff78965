"""Mills of any shape: python -m tests.benchmarks.varied [--count 24] [--first 0] [--time-limit 30] [--threads 2]

Every feature of a mill is drawn by itself, so that no tuning can lean on their coming together. Tune on other seeds
than those that you report.
"""

import argparse
import math
import random
import statistics

import solver
from tests.benchmarks.mills import gap


def varied_mill(seed):
    draw = random.Random(f"varied {seed}")
    looms, span = round(12 * 11 ** draw.random()), draw.choice([21, 42, 63, 84])
    count, load = max(round(looms * 0.2 * 12 ** draw.random()), 6), draw.uniform(0.7, 1.25)
    articles = draw.choice([count, count, max(count // 3, 2), max(count // 8, 2)])
    speeds = {f"type {number}": draw.uniform(0.6, 1) for number in range(draw.randint(1, 4))}
    penalty, time = draw.choice([1, 4, 15, 60]), draw.choice([0.25, 0.5, 1, 2, 3])
    data = {"horizon": 3 * span, "setup_penalty": penalty, "setup_time": time}
    data["same_article"] = {"penalty": penalty * draw.choice([0, 0.25, 0.75]), "time": draw.choice([0, 0.125])}
    data["looms"] = [{"id": f"L{number}", "type": [*speeds][number % len(speeds)]} for number in range(looms)]

    shares, first_due = [draw.lognormvariate(0, 0.8) for _ in range(count)], draw.choice([2, span // 2, span])
    data["orders"] = []
    for number, share in enumerate(shares):
        types, pace = draw.sample([*speeds], draw.randint((len(speeds) + 1) // 2, len(speeds))), draw.randint(8, 20)
        rates = {name: round(pace * speeds[name]) for name in types}
        work = math.ceil(load * looms * span * share / sum(shares) * statistics.fmean(rates.values()))
        order = {"id": f"O{number}", "work": work, "due": draw.randint(first_due, span), "rates": rates}
        data["orders"].append(order | {"weight": draw.choice([1, 1, 2, 5]), "article": f"A{number % articles}"})
    for feature, chance in _FEATURES:
        if draw.random() < chance:
            feature(data, draw)
    return data


def _held_warps(data, draw):
    data["pinned"], left = [], {order["id"]: order["work"] for order in data["orders"]}
    for loom in data["looms"]:
        order, end = draw.choice(data["orders"]), draw.randint(1, 12)
        if 0 < (output := end * order["rates"].get(loom["type"], 0)) < left[order["id"]]:
            loom["mounted"], left[order["id"]] = order["id"], left[order["id"]] - output
            data["pinned"].append({"loom": loom["id"], "order": order["id"], "start": 0, "end": end})


def _stops(data, draw):
    for loom in draw.sample(data["looms"], len(data["looms"]) // draw.randint(5, 15)):
        start = draw.randint(12, data["horizon"] // 3)
        loom["stops"] = [[start, start + draw.randint(1, 9)]]


def _crews(data, draw):
    """From barely enough for a change for each order and loom, to twice that."""
    needed = (len(data["orders"]) + len(data["looms"])) * data["setup_time"] / (data["horizon"] / 3)
    shifts = draw.choice(
        [[1], [1, 1, 0]] + [[1, 0, 0]] * (data["setup_time"] <= 1) if data["setup_time"] <= 2 else [[1]]
    )
    data["crews"] = [math.ceil(draw.uniform(1, 2) * needed * len(shifts) / sum(shifts)) * works for works in shifts]


def _changeovers(data, draw):
    articles = sorted({order["article"] for order in data["orders"]})
    cheap = {"penalty": data["setup_penalty"] / 2, "time": data["setup_time"] / 2}
    pairs = {tuple(draw.sample(articles, 2)) for _ in range(2 * len(articles))}
    data["changeovers"] = [{"from": before, "to": after} | cheap for before, after in sorted(pairs)]


def _beams(data, draw):
    for order in data["orders"]:
        order["beam"] = max(order["rates"].values()) * draw.randint(12, 40)


def _costs_by_finish(data, draw):
    for order in data["orders"]:
        weight = order["weight"] * data["setup_penalty"]
        order |= {"weight": 0, "delay_weight": weight / 4, "miss_penalty": 10 * weight}


_FEATURES = [
    (_held_warps, 0.6),
    (_stops, 0.6),
    (_crews, 0.6),
    (_changeovers, 0.25),
    (_beams, 0.25),
    (_costs_by_finish, 0.2),
]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=24)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    solver.warm_up()
    gaps = []
    for seed in range(args.first, args.first + args.count):
        data = varied_mill(seed)
        result = solver.solve(solver.Problem.from_dict(data), args.time_limit, threads=args.threads)
        gaps.append(gap(result))
        rules = [
            name
            for name in ("pinned", "crews", "changeovers", "beam", "miss_penalty")
            if name in data | data["orders"][0]
        ]
        print(
            f"{seed:3} {len(data['looms']):4} looms {len(data['orders']):4} orders {result.seconds:5.1f} s"
            f" {result.cost!s:>9} {result.bound!s:>9} {gaps[-1]:7.1%}",
            *rules,
            flush=True,
        )
    wide = sum(each > 0.1 for each in gaps)
    print(f"median gap {statistics.median(gaps):.1%}, {wide} above 10%, largest {max(gaps):.1%}")


if __name__ == "__main__":
    main()
