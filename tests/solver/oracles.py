"""Two second opinions on the optimum. They read the JSON form, and share no code with the solver."""

import itertools
import math
import operator
from collections import defaultdict
from fractions import Fraction

import highspy


def looms_of(data):
    looms = data["looms"]
    return [{"id": f"L{number + 1}"} for number in range(looms)] if isinstance(looms, int) else looms


def first_article(data, loom):
    mounted = [order.get("article") for order in data["orders"] if order["id"] == loom.get("mounted")]
    return loom.get("article", mounted[0] if mounted else None)


def setup_rule(data, before, after):
    rule = {"penalty": data["setup_penalty"], "time": data.get("setup_time", 0)}
    if before is not None and before == after:
        rule = data.get("same_article", rule)
    for listed in data.get("changeovers", []):
        if (listed["from"], listed["to"]) == (before, after):
            rule = listed
    return rule["penalty"], Fraction(str(rule["time"]))


def woven_unit_by_unit(rate, periods, loss, first_beam, beam, change_loss):
    """The output and the beam changes of a run, with the loom's time counted in units of output."""
    output, changes, left, waiting = 0, 0, first_beam, loss
    for moment in range(rate * periods):
        if not left and not waiting and moment <= rate * (periods - 1):
            changes, left, waiting = changes + 1, beam, change_loss
        if waiting:
            waiting -= 1
        elif left:
            output, left = output + 1, left - 1
    return output, changes


def run_terms(data, loom, order, start, end, before):
    """A run's cost, output and crews by period after the article `before`, or None where it breaks a rule."""
    article, carries_on = order.get("article"), start == 0 and loom.get("mounted") == order["id"]
    cost, time = (0, 0) if carries_on else setup_rule(data, before, article)
    working = [t for t in range(start, end) if not any(a <= t < b for a, b in loom.get("stops", []))]
    rate = order["rates"].get(loom.get("type", ""), 0) if "rates" in order else 1
    output = rate * len(working) - math.ceil(rate * time)
    if "beam" in order:
        penalty, change_time = setup_rule(data, *[order.get("article", "no article")] * 2)
        first_beam = loom.get("beam_left", order["beam"]) if carries_on else order["beam"]
        losses = math.ceil(rate * time), math.ceil(rate * change_time)
        output, changes = woven_unit_by_unit(rate, len(working), losses[0], first_beam, order["beam"], losses[1])
        cost += changes * penalty
    if output < 1 or start < order["release"]:
        return None
    homes = [run["loom"] for run in data.get("previous", []) if run["order"] == order["id"]]
    if homes and loom["id"] not in homes:
        cost += data.get("move_penalty", 0)
    takes_crew = "crews" in data and (article is None or article != before)
    crews = {t: min(1, time - k) for k, t in enumerate(working) if k < time and takes_crew}
    return cost + order["weight"] * sum(max(0, t + 1 - order["due"]) for t in working), output, crews


def crews_by_period(data):
    crews = data.get("crews", math.inf)
    listed = itertools.cycle(crews if isinstance(crews, list) else [crews])
    return [count if count == math.inf else Fraction(str(count)) for count in itertools.islice(listed, data["horizon"])]


def agendas(data, loom):
    """Every valid agenda of one loom, as its cost, its runs (order number, start, end, output) and its crews."""
    pins = [pin for pin in data.get("pinned", []) if pin["loom"] == loom["id"]]
    names = [order["id"] for order in data["orders"]]
    for cells in itertools.product([None, *range(len(names))], repeat=data["horizon"]):
        if any(cells[t] != names.index(pin["order"]) for pin in pins for t in range(pin["start"], pin["end"])):
            continue
        cost, runs, start, article, crews = 0, [], 0, first_article(data, loom), {}
        for number, periods in itertools.groupby(cells):
            end = start + len(list(periods))
            if number is not None:
                terms = run_terms(data, loom, data["orders"][number], start, end, article)
                if terms is None:
                    break
                cost, article = cost + terms[0], data["orders"][number].get("article")
                runs.append((number, start, end, terms[1]))
                crews |= terms[2]
            start = end
        else:
            yield cost, runs, crews


def by_brute_force(data):
    """Every agenda of every loom, keeping the cheapest way to each total of output, runs and crews."""
    orders, limits = data["orders"], crews_by_period(data)
    best = {(((0, 0),) * len(orders), (0,) * len(limits)): 0}
    for loom in looms_of(data):
        options, after = list(agendas(data, loom)), defaultdict(lambda: math.inf)
        for (totals, busy), so_far in best.items():
            for cost, runs, crews in options:
                load = tuple(count + crews.get(period, 0) for period, count in enumerate(busy)) if crews else busy
                if crews and any(map(operator.gt, load, limits)):
                    continue
                sums = [list(total) for total in totals]
                for number, _, _, output in runs:
                    sums[number][0] = min(orders[number]["work"], sums[number][0] + output)
                    sums[number][1] += "max_runs" in orders[number]
                if all(count <= order.get("max_runs", 0) for (_, count), order in zip(sums, orders, strict=True)):
                    key = tuple(map(tuple, sums)), load
                    after[key] = min(after[key], so_far + cost)
        best = after
    work = [order["work"] for order in orders]
    return min((cost for (totals, _), cost in best.items() if [done for done, _ in totals] == work), default=math.inf)


def by_mip(data):
    """A path through (period, article) for each loom, with a binary variable for each run."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    horizon, rows = data["horizon"], defaultdict(list)

    def variable(cost, *entries):
        highs.addCol(cost, 0, 1, 0, [], [])
        highs.changeColIntegrality(highs.getNumCol() - 1, highspy.HighsVarType.kInteger)
        for row, value in entries:
            rows[row].append((highs.getNumCol() - 1, value))

    limits = {("work", order["id"]): (order["work"], math.inf) for order in data["orders"]}
    limits |= {("runs", order["id"]): (0, order.get("max_runs", math.inf)) for order in data["orders"]}
    limits |= {("crews", period): (0, float(count)) for period, count in enumerate(crews_by_period(data))}
    pins = list(enumerate(data.get("pinned", [])))
    limits |= {("pin", number): (1, 1) for number, _ in pins}
    for loom in looms_of(data):
        name, first = loom["id"], first_article(data, loom)
        articles = dict.fromkeys([first, *(order.get("article") for order in data["orders"])])
        for start, before in itertools.product(range(horizon), articles):
            limits[name, start, before] = (int((start, before) == (0, first)),) * 2
            variable(0, ((name, start, before), 1), ((name, start + 1, before), -1))
            for order, end in itertools.product(data["orders"], range(start + 1, horizon + 1)):
                if terms := run_terms(data, loom, order, start, end, before):
                    path = ((name, start, before), 1), ((name, end, order.get("article")), -1)
                    covered = [
                        (("pin", number), 1)
                        for number, pin in pins
                        if (pin["loom"], pin["order"]) == (name, order["id"])
                        and start <= pin["start"] < pin["end"] <= end
                    ]
                    crews = [(("crews", period), float(share)) for period, share in terms[2].items()]
                    apart = [(("touch", name, order["id"], moment), 1) for moment in (start, end)]
                    limits |= {row: (0, 1) for row, _ in apart}
                    output = min(terms[1], order["work"])
                    variable(
                        terms[0],
                        *path,
                        (("work", order["id"]), output),
                        (("runs", order["id"]), 1),
                        *covered,
                        *crews,
                        *apart,
                    )
    for row, (lower, upper) in limits.items():
        highs.addRow(lower, upper, len(rows[row]), [i for i, _ in rows[row]], [value for _, value in rows[row]])
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return math.inf
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()
