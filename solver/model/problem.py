"""A whole problem, and its JSON form."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from solver.model import checks
from solver.model.checks import InvalidProblem
from solver.model.records import Loom, Order, Run, Setup

_keep = object.__setattr__


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Orders to weave on looms within `horizon` periods. `changeovers` is keyed by (from article, to article)."""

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

    def __post_init__(self) -> None:
        _keep(self, "horizon", checks.whole("horizon", self.horizon, 1, checks.MOST_PERIODS))
        _keep(self, "setup_penalty", checks.amount("setup_penalty", self.setup_penalty))
        _keep(self, "setup_time", checks.amount("setup_time", self.setup_time))
        _keep(self, "looms", tuple(self.looms))
        _keep(self, "orders", tuple(self.orders))
        _keep(self, "changeovers", dict(self.changeovers))
        if self.name is not None:
            checks.text("name", self.name, may_be_empty=True)
        checks.whole("the number of looms", len(self.looms), 1, checks.MOST_LOOMS)
        checks.whole("the number of orders", len(self.orders), 0, checks.MOST_ORDERS)
        _refuse_repeats("loom id", [loom.id for loom in self.looms])
        _refuse_repeats("order id", [order.id for order in self.orders])
        for loom in self.looms:
            if loom.mounted is not None and loom.mounted not in self.order_by_id:
                raise InvalidProblem(f"loom {loom.id}: mounted", loom.mounted, "give the id of one of the orders")
        _keep(self, "pinned", tuple(self._checked_pin(pin) for pin in self.pinned))

    def _checked_pin(self, pin: Run) -> Run:
        if checks.text("pinned loom", pin.loom) not in self.loom_by_id:
            raise InvalidProblem("pinned loom", pin.loom, "give the id of one of the looms")
        if checks.text("pinned order", pin.order) not in self.order_by_id:
            raise InvalidProblem("pinned order", pin.order, "give the id of one of the orders")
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
    def _full_setup(self) -> Setup:
        return Setup(self.setup_penalty, self.setup_time)

    def first_article(self, loom: Loom) -> str | None:
        """The article that a loom holds before its first run."""
        if loom.article is None and loom.mounted is not None:
            return self.order_by_id[loom.mounted].article
        return loom.article

    def setup_between(self, before: str | None, after: str | None) -> Setup:
        """The setup from one article to another; None is no article."""
        if before is None or after is None:
            return self._full_setup
        usual = self.same_article if before == after and self.same_article is not None else self._full_setup
        return self.changeovers.get((before, after), usual)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Problem":
        """Read the JSON form. Raises InvalidProblem, also for a key that the form does not have."""
        given = _record(
            "the problem", data, "horizon looms setup_penalty orders", "name setup_time same_article changeovers pinned"
        )
        horizon = checks.whole("horizon", given["horizon"], 1, checks.MOST_PERIODS)
        counted = not isinstance(given["looms"], list | tuple)
        if counted:
            given["looms"] = _numbered_looms(checks.whole("looms", given["looms"], 1, checks.MOST_LOOMS))
        else:
            given["looms"] = [Loom(**loom) for loom in _records(given, "looms", "id", "type stops mounted article")]
        orders = _records(given, "orders", "id work", "release due weight rates article max_runs")
        given["orders"] = [Order(**{"due": horizon, **order}) for order in orders]
        given["pinned"] = [Run(**pin) for pin in _records(given, "pinned", "loom order start end")]
        given["changeovers"] = {
            _article_pair(rule): Setup(rule["penalty"], rule["time"])
            for rule in _records(given, "changeovers", "from to penalty time")
        }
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
        )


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


def _where_set(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}


def _loom_dict(loom: Loom) -> dict[str, Any]:
    stops = [list(stop) for stop in loom.stops]
    return _where_set(
        id=loom.id, type=loom.type or None, stops=stops or None, mounted=loom.mounted, article=loom.article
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
    )
