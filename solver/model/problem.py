"""A whole problem, and its JSON form."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from fractions import Fraction
from functools import cached_property
from typing import Any

from solver.model import checks
from solver.model.checks import InvalidProblem
from solver.model.records import BeamSupply, Loom, Order, Run, Setup
from solver.model.rules import Rules

_keep = object.__setattr__


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Orders to weave on looms within `horizon` periods. `changeovers` is keyed by (from article, to article).

    `previous` is the schedule in force, and `crews` is one number or a list by period that repeats. `warps` gives
    each article's warp, which bears only on `beam_supply`.
    """

    horizon: int
    looms: tuple[Loom, ...]
    orders: tuple[Order, ...]
    setup_penalty: float
    setup_time: float = 0
    same_article: Setup | None = None
    changeovers: Mapping[tuple[str, str], Setup] = field(default_factory=dict, hash=False)
    pinned: tuple[Run, ...] = ()
    name: str | None = None
    # Whether the JSON form gave the looms as a count, so that it comes back as it was written.
    _counted: bool = field(default=False, compare=False, repr=False)
    previous: tuple[Run, ...] = ()
    move_penalty: float = 0
    crews: float | tuple[float, ...] | None = None
    warps: Mapping[str, str] = field(default_factory=dict, hash=False)
    beam_supply: tuple[BeamSupply, ...] = ()

    def __post_init__(self) -> None:
        _keep(self, "horizon", checks.whole("horizon", self.horizon, 1, checks.MOST_PERIODS))
        _keep(self, "setup_penalty", checks.amount("setup_penalty", self.setup_penalty))
        _keep(self, "setup_time", checks.amount("setup_time", self.setup_time))
        _keep(self, "move_penalty", checks.amount("move_penalty", self.move_penalty))
        _keep(self, "crews", _checked_crews(self.crews))
        _keep(self, "looms", tuple(self.looms))
        _keep(self, "orders", tuple(self.orders))
        _keep(self, "changeovers", dict(self.changeovers))
        _keep(self, "warps", _checked_warps(self.warps))
        _keep(self, "beam_supply", tuple(self.beam_supply))
        if self.name is not None:
            checks.text("name", self.name, may_be_empty=True)
        checks.whole("the number of looms", len(self.looms), 1, checks.MOST_LOOMS)
        checks.whole("the number of orders", len(self.orders), 0, checks.MOST_ORDERS)
        _refuse_repeats("loom id", [loom.id for loom in self.looms])
        _refuse_repeats("order id", [order.id for order in self.orders])
        for loom in self.looms:
            if loom.mounted is not None and loom.mounted not in self.order_by_id:
                raise InvalidProblem(f"loom {loom.id}: mounted", loom.mounted, "give the id of one of the orders")
            if loom.beam_left is not None and (loom.mounted is None or self.order_by_id[loom.mounted].beam is None):
                remedy = "it needs a mounted order that has a beam"
                raise InvalidProblem(f"loom {loom.id}: beam_left", loom.beam_left, remedy)
        _keep(self, "pinned", tuple(self._checked_pin(pin) for pin in self.pinned))
        _keep(self, "previous", tuple(self._checked_previous(run) for run in self.previous))

    def _check_names(self, where: str, run: Run) -> None:
        if checks.text(f"{where} loom", run.loom) not in self.loom_by_id:
            raise InvalidProblem(f"{where} loom", run.loom, "give the id of one of the looms")
        if checks.text(f"{where} order", run.order) not in self.order_by_id:
            raise InvalidProblem(f"{where} order", run.order, "give the id of one of the orders")

    def _checked_previous(self, run: Run) -> Run:
        self._check_names("previous", run)
        where, farthest = f"previous run of {run.order} on {run.loom}: ", checks.FARTHEST_PERIOD
        start = checks.whole(where + "start", run.start, -farthest, farthest)
        return Run(run.loom, run.order, start, checks.whole(where + "end", run.end, -farthest, farthest))

    def _checked_pin(self, pin: Run) -> Run:
        self._check_names("pinned", pin)
        where = f"pin of {pin.order} on {pin.loom}: "
        start = checks.whole(where + "start", pin.start, 0, checks.FARTHEST_PERIOD)
        end = checks.whole(where + "end", pin.end, start + 1, checks.FARTHEST_PERIOD)
        return Run(pin.loom, pin.order, start, end)

    @cached_property
    def order_by_id(self) -> Mapping[str, Order]:
        return {order.id: order for order in self.orders}

    @cached_property
    def loom_by_id(self) -> Mapping[str, Loom]:
        return {loom.id: loom for loom in self.looms}

    @cached_property
    def rules(self) -> Rules:
        homes: defaultdict[str, set[str]] = defaultdict(set)
        for run in self.previous:
            homes[run.order].add(run.loom)
        return Rules(
            full_setup=Setup(self.setup_penalty, self.setup_time),
            same_article=self.same_article,
            changeovers=self.changeovers,
            move_penalty=self.move_penalty,
            homes={order: frozenset(looms) for order, looms in homes.items()},
            warps=self.warps,
        )

    def crews_in(self, period: int) -> Fraction | None:
        """How many crews can change looms in a period; None where there is no limit."""
        if self.crews is None:
            return None
        return checks.exact(self.crews[period % len(self.crews)] if isinstance(self.crews, tuple) else self.crews)

    def first_article(self, loom: Loom) -> str | None:
        """The article that a loom holds before its first run."""
        if loom.article is None and loom.mounted is not None:
            return self.order_by_id[loom.mounted].article
        return loom.article

    def setup_between(self, before: str | None, after: str | None) -> Setup:
        """The setup from one article to another; None is no article."""
        return self.rules.setup(before, after)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Problem":
        """Read the JSON form. Raises InvalidProblem, also for a key that the form does not have."""
        optional = "name setup_time same_article changeovers pinned previous move_penalty crews warps beam_supply"
        given = _record("the problem", data, "horizon looms setup_penalty orders", optional)
        horizon = checks.whole("horizon", given["horizon"], 1, checks.MOST_PERIODS)
        counted = not isinstance(given["looms"], list | tuple)
        if counted:
            given["looms"] = _numbered_looms(checks.whole("looms", given["looms"], 1, checks.MOST_LOOMS))
        else:
            looms = _records(given, "looms", "id", "type stops mounted article beam_left")
            given["looms"] = [Loom(**loom) for loom in looms]
        orders = _records(given, "orders", "id work", " ".join(field.name for field in fields(Order)[2:]))
        given["orders"] = [Order(**{"due": horizon, **order}) for order in orders]
        for key in ("pinned", "previous"):
            given[key] = [Run(**run) for run in _records(given, key, "loom order start end")]
        given["changeovers"] = {
            _article_pair(rule): Setup(rule["penalty"], rule["time"])
            for rule in _records(given, "changeovers", "from to penalty time")
        }
        given["beam_supply"] = [BeamSupply(**supply) for supply in _records(given, "beam_supply", "ready", "warp")]
        if "same_article" in given:
            given["same_article"] = Setup(**_record("same_article", given["same_article"], "penalty time"))
        return cls(**given, _counted=counted)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form: each order's five plain fields, and the rest only where set."""
        counted = self._counted and self.looms == _numbered_looms(len(self.looms))
        return _where_set(
            name=self.name,
            horizon=self.horizon,
            looms=len(self.looms) if counted else [_loom_dict(loom) for loom in self.looms],
            setup_penalty=self.setup_penalty,
            orders=[_order_dict(order) for order in self.orders],
            setup_time=self.setup_time or None,
            same_article=None if self.same_article is None else asdict(self.same_article),
            changeovers=[{"from": a, "to": b, **asdict(setup)} for (a, b), setup in self.changeovers.items()] or None,
            pinned=[asdict(pin) for pin in self.pinned] or None,
            previous=[asdict(run) for run in self.previous] or None,
            move_penalty=self.move_penalty or None,
            crews=list(self.crews) if isinstance(self.crews, tuple) else self.crews,
            warps=dict(self.warps) or None,
            beam_supply=[_where_set(ready=list(each.ready), warp=each.warp) for each in self.beam_supply] or None,
        )


def _checked_warps(warps: object) -> dict[str, str]:
    if not isinstance(warps, Mapping):
        raise InvalidProblem("warps", warps, "give the warp of each article")
    for name in (*warps, *warps.values()):
        checks.text("a name in warps", name, may_be_empty=True)
    return dict(warps)


def _checked_crews(crews: object) -> float | tuple[float, ...] | None:
    if not isinstance(crews, list | tuple):
        return None if crews is None else checks.amount("crews", crews)
    if not crews:
        raise InvalidProblem("crews", crews, "give a number, or a list with a number for each period")
    return tuple(checks.amount(f"crews[{period}]", count) for period, count in enumerate(crews))


def _numbered_looms(count: int) -> tuple[Loom, ...]:
    return tuple(Loom(id=f"L{number}") for number in range(1, count + 1))


def _refuse_repeats(where: str, names: list[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InvalidProblem(where, name, "it stands twice; give each its own id")
        seen.add(name)


def _record(where: str, data: object, required: str, optional: str = "") -> dict[str, Any]:
    """An object's fields, with a null taken as a field that is not there."""
    if not isinstance(data, Mapping):
        raise InvalidProblem(where, data, "give an object with " + ", ".join(required.split()))
    known = f"{required} {optional}".split()
    for key in data:
        if key not in known:
            raise InvalidProblem(f"a key of {where}", key, "use one of " + ", ".join(known))
    for key in required.split():
        if data.get(key) is None:
            raise InvalidProblem(f"{key} of {where}", None, "it is required")
    return {key: value for key, value in data.items() if value is not None}


def _records(data: Mapping[str, Any], key: str, required: str, optional: str = "") -> list[dict[str, Any]]:
    listed = checks.items(key, data.get(key, ()))
    return [_record(f"{key}[{index}]", item, required, optional) for index, item in enumerate(listed)]


def _article_pair(rule: Mapping[str, Any]) -> tuple[str, str]:
    before, after = (checks.text(f"changeover {key}", rule[key], may_be_empty=True) for key in ("from", "to"))
    return before, after


def _where_set(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _loom_dict(loom: Loom) -> dict[str, Any]:
    stops = [list(stop) for stop in loom.stops]
    return _where_set(
        id=loom.id,
        type=loom.type or None,
        stops=stops or None,
        mounted=loom.mounted,
        article=loom.article,
        beam_left=loom.beam_left,
    )


def _order_dict(order: Order) -> dict[str, Any]:
    return _where_set(
        id=order.id,
        work=order.work,
        release=order.release,
        due=order.due,
        weight=order.weight,
        rates=None if order.rates is None else dict(order.rates),
        article=order.article,
        max_runs=order.max_runs,
        beam=order.beam,
        delay_weight=order.delay_weight or None,
        miss_penalty=order.miss_penalty or None,
        deadline=order.deadline,
        min_run=order.min_run if order.min_run > 1 else None,
    )
