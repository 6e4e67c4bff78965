"""From metres, yards and hours to the solver's whole units of work, in exact arithmetic."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from planner.model.book import Book, LoomLine, OrderLine, Unit

CENTIMETRES = {Unit.METRES: Fraction(100), Unit.YARDS: Fraction(9144, 100)}

# Rounding may waste one part in this many of a loom's speed.
_PARTS = 50
# Looms this close in speed are planned alike, as the slowest of them: the solver's time grows with the kinds of loom.
_LIKE_SPEED = Fraction(101, 100)


@lru_cache(maxsize=65_536)
def exact(number: float) -> Fraction:
    """The number that was meant: a tenth for 0.1, a third for 0.3333333333333333, 24 for 24.000000000000004."""
    simple = Fraction(number).limit_denominator(100_000)
    return simple if math.isclose(simple, number, rel_tol=1e-13) else Fraction(repr(number))


def type_key(loom_type: str) -> str:
    """Loom types are the same whatever their case and spacing."""
    return " ".join(loom_type.casefold().split())


def picks_per_hour(loom: LoomLine) -> Fraction:
    """What a loom really weaves; 0 where its rpm is not known."""
    return exact(loom.rpm or 0) * 60 * exact(1 if loom.efficiency is None else loom.efficiency)


def left_to_weave(order: OrderLine) -> Fraction:
    return exact(order.quantity) - exact(order.woven)


def by_length(order: OrderLine) -> bool:
    """Whether an order's time depends on the loom's rpm."""
    return order.unit in CENTIMETRES and order.rates is None


@dataclass(frozen=True, slots=True)
class LoomKind:
    """Looms that no order tells apart. `name` is their type for the solver; speeds are in picks an hour."""

    name: str
    type: str
    looms: tuple[str, ...]
    slowest: Fraction
    fastest: Fraction


def loom_kinds(book: Book) -> tuple[LoomKind, ...]:
    """The fewest kinds that the book's orders call for."""
    rated = any(order.rates is not None for order in book.orders)
    listed = {order.loom_types for order in book.orders}
    lists = frozenset(frozenset(map(type_key, types)) for types in listed if types)
    timed = any(by_length(order) or (order.beam_metres and order.picks_per_cm) for order in book.orders)
    return _kinds(book.looms, lists, rated=rated, timed=timed)


@lru_cache(maxsize=8)
def _kinds(
    lines: tuple[LoomLine, ...], lists: frozenset[frozenset[str]], *, rated: bool, timed: bool
) -> tuple[LoomKind, ...]:
    families: dict[object, list[tuple[Fraction, LoomLine]]] = {}
    for loom in lines:
        key = loom.type if rated else tuple(type_key(loom.type) in listed for listed in lists)
        families.setdefault(key, []).append((picks_per_hour(loom) if timed else Fraction(0), loom))

    kinds: dict[str, LoomKind] = {}
    for family in families.values():
        bands = _speed_bands(family)
        for band in bands:
            name = "/".join(sorted({loom.type for _, loom in band} - {""}))
            if len(bands) > 1:
                name = f"{name} {float(band[0][0] / 60):g} picks/min".strip()
            while name in kinds:
                name += "'"
            looms = tuple(loom.name for _, loom in band)
            kinds[name] = LoomKind(name, band[0][1].type, looms, band[0][0], band[-1][0])
    return tuple(kinds.values())


def _speed_bands(looms: Iterable[tuple[Fraction, LoomLine]]) -> list[list[tuple[Fraction, LoomLine]]]:
    bands: list[list[tuple[Fraction, LoomLine]]] = []
    for speed, loom in sorted(looms, key=lambda entry: entry[0]):
        if not bands or speed > bands[-1][0][0] * _LIKE_SPEED:
            bands.append([])
        bands[-1].append((speed, loom))
    return bands


@dataclass(frozen=True, slots=True)
class Work:
    """What is left of an order in whole `units`, how many a period each kind of loom weaves, and a beam yields.

    `unit` is how much of the order's quantity one is, and `metres` how much cloth one of that quantity is, or 0
    where that is not known. `rounding` is the part of a unit that was added to make them whole.
    """

    units: int
    rates: dict[str, int]
    beam: int | None
    unit: Fraction
    metres: Fraction
    rounding: Fraction


def work_of(order: OrderLine, kinds: Iterable[LoomKind], period_hours: Fraction, setups: frozenset[Fraction]) -> Work:
    """The order in the coarsest unit that serves. `setups` are the times, in periods, that its setups can take.

    The unit is a whole part of a beam, or else of what was ordered, so it stays the same as the order is woven.
    """
    listed = {type_key(name) for name in order.loom_types}
    able = [kind for kind in kinds if order.rates is not None or not listed or type_key(kind.type) in listed]
    metres = _metres_in_one(order, able, period_hours)
    beam = exact(order.beam_metres) / metres if order.beam_metres and metres else None
    if order.rates is None:
        unit, rates = _unit_and_rates(order, beam, able, period_hours, setups)
    else:
        given = dict(order.rates)
        unit, rates = Fraction(1), {kind.name: given[kind.type] for kind in able if given.get(kind.type)}
    left = left_to_weave(order) / unit
    units = max(math.ceil(left), 1)
    return Work(units, rates, None if beam is None else max(beam // unit, 1), unit, metres, units - left)


def _metres_in_one(order: OrderLine, able: list[LoomKind], period_hours: Fraction) -> Fraction:
    """An order in loom time counts as on its fastest loom. One from a problem file has its beams in its own unit."""
    if order.rates is not None:
        return Fraction(1)
    if by_length(order):
        return CENTIMETRES[order.unit] / 100
    fastest = max((kind.fastest for kind in able), default=0)
    if not order.picks_per_cm:
        return Fraction(0)
    return fastest / exact(order.picks_per_cm) / 100 * (period_hours if order.unit == Unit.PERIODS else 1)


def _unit_and_rates(
    order: OrderLine, beam: Fraction | None, able: list[LoomKind], period_hours: Fraction, setups: frozenset[Fraction]
) -> tuple[Fraction, dict[str, int]]:
    whole = beam or exact(order.quantity)
    if by_length(order):
        scale = period_hours / (whole * CENTIMETRES[order.unit] * exact(order.picks_per_cm or 0))
        shares = [(kind.slowest * scale, kind.fastest * scale) for kind in able]
    else:
        share = (period_hours if order.unit == Unit.HOURS else 1) / whole
        shares = [(share, share)] * len(able)

    slowest = shares[0][0]
    if not beam and all(share == slowest for share, _ in shares) and all(time.denominator == 1 for time in setups):
        # Every run then weaves a whole number of like periods, so counting periods loses nothing.
        return whole * slowest, {kind.name: 1 for kind in able}
    units = _fewest_units(shares, _coarse_rates(setups))
    rates = {kind.name: units * low.numerator // low.denominator for kind, (low, _) in zip(able, shares, strict=True)}
    return whole / units, rates


@lru_cache(maxsize=1024)
def _coarse_rates(setups: frozenset[Fraction]) -> frozenset[int]:
    """The rates at which rounding a setup up to whole units would take too much of a period."""
    return frozenset(
        rate for rate in range(_PARTS) if rate == 0 or any(-rate * time % 1 * _PARTS > rate for time in setups)
    )


def _fewest_units(shares: list[tuple[Fraction, Fraction]], coarse: frozenset[int]) -> int:
    """The fewest units to cut an order into, given the share of it that each kind's slowest and fastest loom weave."""
    ratios = [(*low.as_integer_ratio(), *high.as_integer_ratio()) for low, high in shares]
    units, settled = 1, False
    while not settled:
        settled = True
        for low_top, low_bottom, high_top, high_bottom in ratios:
            rate = units * low_top // low_bottom
            if rate in coarse or rate * high_bottom * _PARTS < units * high_top * (_PARTS - 1):
                # More units at the same rate only waste more, so go straight to where the next usable rate begins.
                rate += 1
                while rate in coarse:
                    rate += 1
                units, settled = -(-rate * low_bottom // low_top), False
    return units
