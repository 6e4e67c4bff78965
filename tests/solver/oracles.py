"""Two second opinions on the optimum. They read the JSON form, and share no code with the solver."""

import functools
import itertools
import math
import operator
from collections import Counter, defaultdict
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
    """A run's cost, output, use of what looms share, and finish, after the article `before`. None if it is invalid."""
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
    if output < (1 if carries_on else order.get("min_run", 1)) or start < order["release"]:
        return None
    if working[-1] >= order.get("deadline", math.inf):
        return None
    homes = [run["loom"] for run in data.get("previous", []) if run["order"] == order["id"]]
    if homes and loom["id"] not in homes:
        cost += data.get("move_penalty", 0)
    takes_crew = "crews" in data and (article is None or article != before)
    uses = Counter({("crews", t): min(1, time - k) for k, t in enumerate(working) if k < time and takes_crew})
    warp, warp_before = (data.get("warps", {}).get(name, name) for name in (article, before))
    if not carries_on and (article is None or warp != warp_before):
        for number, supply in enumerate(data.get("beam_supply", [])):
            if supply.get("warp", warp) == warp:
                uses.update(("beams", number, t) for t in range(working[0], len(supply["ready"])))
    return cost + order["weight"] * sum(max(0, t + 1 - order["due"]) for t in working), output, uses, working[-1] + 1


def finish_cost(order, finish):
    delay = max(0, finish - order["due"])
    return order.get("delay_weight", 0) * delay + order.get("miss_penalty", 0) * bool(delay)


def shared_limits(data):
    """How much there is of each thing that looms share: the crews of a period, and a supply's beams up to one."""
    limits = {}
    if "crews" in data:
        listed = data["crews"] if isinstance(data["crews"], list) else [data["crews"]]
        limits = {("crews", t): Fraction(str(listed[t % len(listed)])) for t in range(data["horizon"])}
    for number, supply in enumerate(data.get("beam_supply", [])):
        limits |= {("beams", number, t): count for t, count in enumerate(supply["ready"])}
    return limits


def agendas(data, loom):
    """Every valid agenda of one loom, as its cost, its runs (order number, start, end, output, finish) and uses."""
    pins = [pin for pin in data.get("pinned", []) if pin["loom"] == loom["id"]]
    names = [order["id"] for order in data["orders"]]
    for cells in itertools.product([None, *range(len(names))], repeat=data["horizon"]):
        if any(cells[t] != names.index(pin["order"]) for pin in pins for t in range(pin["start"], pin["end"])):
            continue
        cost, runs, start, article, uses = 0, [], 0, first_article(data, loom), Counter()
        for number, periods in itertools.groupby(cells):
            end = start + len(list(periods))
            if number is not None:
                terms = run_terms(data, loom, data["orders"][number], start, end, article)
                if terms is None:
                    break
                cost, article = cost + terms[0], data["orders"][number].get("article")
                runs.append((number, start, end, terms[1], terms[3]))
                uses += terms[2]
            start = end
        else:
            yield cost, runs, uses


def by_brute_force(data):
    """Every agenda of every loom, keeping the cheapest way to each total of output, runs, finish costs and uses."""
    orders, limits = data["orders"], shared_limits(data)
    best = {(((0, 0, 0),) * len(orders), (0,) * len(limits)): 0}
    for loom in looms_of(data):
        options, after = list(agendas(data, loom)), defaultdict(lambda: math.inf)
        for (totals, busy), so_far in best.items():
            for cost, runs, uses in options:
                load = tuple(count + uses[name] for name, count in zip(limits, busy, strict=True)) if uses else busy
                if uses and any(map(operator.gt, load, limits.values())):
                    continue
                sums = [list(total) for total in totals]
                for number, _, _, output, finish in runs:
                    sums[number][0] = min(orders[number]["work"], sums[number][0] + output)
                    sums[number][1] += "max_runs" in orders[number]
                    sums[number][2] = max(sums[number][2], finish_cost(orders[number], finish))
                if all(count <= order.get("max_runs", 0) for (_, count, _), order in zip(sums, orders, strict=True)):
                    key = tuple(map(tuple, sums)), load
                    after[key] = min(after[key], so_far + cost)
        best = after
    work = [order["work"] for order in orders]
    whole = ((totals, cost) for (totals, _), cost in best.items() if [total[0] for total in totals] == work)
    return min((cost + sum(total[2] for total in totals) for totals, cost in whole), default=math.inf)


def by_every_sequence(data):
    """For unsplit orders on identical looms: every sequence of every set of them, and every way to share those out."""
    orders, loom = data["orders"], looms_of(data)[0]
    sets = range(2 ** len(orders))

    @functools.cache
    def next_run(number, free):
        order = orders[number]
        start = max(free, order["release"])
        for end in range(start + 1, data["horizon"] + 1):
            terms = run_terms(data, loom, order, start, end, None)
            if terms is not None and terms[1] >= order["work"]:
                return [(end, terms[0] + finish_cost(order, end))]
        return []

    by_end = [{0: 0}, *({} for _ in sets[1:])]
    for done, number in itertools.product(sets, range(len(orders))):
        for free, so_far in by_end[done].items() if not done >> number & 1 else ():
            for end, cost in next_run(number, free):
                longer = by_end[done | 1 << number]
                longer[end] = min(longer.get(end, math.inf), so_far + cost)
    best = alone = [min(costs.values(), default=math.inf) for costs in by_end]
    for _ in range(data["looms"] - 1):
        best = [min(alone[part] + best[done ^ part] for part in sets if part & done == part) for done in sets]
    return best[-1]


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
    limits |= {name: (0, float(count)) for name, count in shared_limits(data).items()}
    # An order picks one finish, and a loom's run of it may end in a period only if that finish is no earlier.
    timed = [order for order in data["orders"] if finish_cost(order, horizon)]
    for order, finish in itertools.product(timed, range(1, horizon + 1)):
        ends = [("ends", loom["id"], order["id"], t) for loom in looms_of(data) for t in range(1, finish + 1)]
        limits |= {("finish", order["id"]): (1, 1)} | dict.fromkeys(ends, (-math.inf, 0))
        variable(finish_cost(order, finish), (("finish", order["id"]), 1), *((row, -1) for row in ends))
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
                    uses = [(row, float(share)) for row, share in terms[2].items()]
                    apart = [(("touch", name, order["id"], moment), 1) for moment in (start, end)]
                    limits |= {row: (0, 1) for row, _ in apart}
                    output = min(terms[1], order["work"])
                    variable(
                        terms[0],
                        *path,
                        (("work", order["id"]), output),
                        (("runs", order["id"]), 1),
                        *covered,
                        (("ends", name, order["id"], terms[3]), 1),
                        *uses,
                        *apart,
                    )
    for row, (lower, upper) in limits.items():
        highs.addRow(lower, upper, len(rows[row]), [i for i, _ in rows[row]], [value for _, value in rows[row]])
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return math.inf
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()
