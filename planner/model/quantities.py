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
    reed_width: float


def is_wide_enough(reed_width: float | None, width: float | None) -> bool:
    """With a millimetre's grace, for widths that were given in inches."""
    return not (reed_width and width) or (width or 0) <= (reed_width or 0) + 0.1


def can_weave(loom: LoomLine | LoomKind, order: OrderLine) -> bool:
    """By its type and width. The order is filled in from its article."""
    is_listed = not order.loom_types or type_key(loom.type) in map(type_key, order.loom_types)
    return (order.rates is not None or is_listed) and is_wide_enough(loom.reed_width, order.width)


def loom_kinds(book: Book) -> tuple[LoomKind, ...]:
    """The fewest kinds that the book's orders call for."""
    rated = any(order.rates is not None for order in book.orders)
    listed = {order.loom_types for order in book.orders}
    lists = frozenset(frozenset(map(type_key, types)) for types in listed if types)
    timed = any(by_length(order) or (order.beam_metres and order.picks_per_cm) for order in book.orders)
    widths = frozenset(order.width for order in book.orders if order.width)
    return _kinds(book.looms, lists, widths, rated=rated, timed=timed)


@lru_cache(maxsize=8)
def _kinds(
    lines: tuple[LoomLine, ...], lists: frozenset[frozenset[str]], widths: frozenset[float], *, rated: bool, timed: bool
) -> tuple[LoomKind, ...]:
    families: dict[tuple[object, int], list[tuple[Fraction, LoomLine]]] = {}
    for loom in lines:
        key = loom.type if rated else tuple(type_key(loom.type) in listed for listed in lists)
        too_wide = sum(not is_wide_enough(loom.reed_width, width) for width in widths)
        families.setdefault((key, too_wide), []).append((picks_per_hour(loom) if timed else Fraction(0), loom))

    kinds: dict[str, LoomKind] = {}
    for (_, too_wide), family in families.items():
        bands = _speed_bands(family)
        for band in bands:
            name = "/".join(sorted({loom.type for _, loom in band} - {""}))
            reed_width = min(loom.reed_width or math.inf for _, loom in band)
            if too_wide:
                name = f"{name} {reed_width:g} cm".strip()
            if len(bands) > 1:
                name = f"{name} {float(band[0][0] / 60):g} picks/min".strip()
            while name in kinds:
                name += "'"
            looms = tuple(loom.name for _, loom in band)
            kinds[name] = LoomKind(name, band[0][1].type, looms, band[0][0], band[-1][0], reed_width)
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
    where that is not known. `rounding` is the part of a unit that was added to make them whole. `parts` is how many
    units a beam or the order was cut into, or None where a unit is a period's weaving. `least_run` is in units.
    """

    units: int
    rates: dict[str, int]
    beam: int | None
    unit: Fraction
    metres: Fraction
    rounding: Fraction
    parts: int | None
    least_run: int


def work_of(
    order: OrderLine,
    kinds: Iterable[LoomKind],
    period_hours: Fraction,
    setups: frozenset[Fraction],
    tying_in: Fraction = Fraction(0),
) -> Work:
    """The order in the coarsest unit that serves. `setups` are the times, in periods, that its setups can take.

    The unit is a whole part of a beam, or else of what was ordered, so it stays the same as the order is woven.
    Where orders share beams, the periods for `tying_in` each are taken off the looms' speed.
    """
    able = [kind for kind in kinds if can_weave(kind, order)]
    metres = _metres_in_one(order, able, period_hours)
    beam = exact(order.beam_metres) / metres if order.beam_metres and metres else None
    if order.rates is None:
        whole = beam or exact(order.quantity)
        shares = [_shares(order, whole, kind, period_hours, tying_in if beam else Fraction(0)) for kind in able]
        parts = _parts(order, shares, setups, has_beams=beam is not None)
        unit = whole / parts if parts else whole * shares[0][0]
        rates = {kind.name: int(parts * low) if parts else 1 for kind, (low, _) in zip(able, shares, strict=True)}
    else:
        given, unit, parts = dict(order.rates), Fraction(1), None
        rates = {kind.name: given[kind.type] for kind in able if given.get(kind.type)}
    left = left_to_weave(order) / unit
    units = max(math.ceil(left), 1)
    least_run = _least_units(order, unit, metres, max(rates.values(), default=1) / period_hours, period_hours)
    on_beam = None if beam is None else max(beam // unit, 1)
    return Work(units, rates, on_beam, unit, metres, units - left, parts, min(max(least_run, 1), units))


def _least_units(order: OrderLine, unit: Fraction, metres: Fraction, an_hour: Fraction, period_hours: Fraction) -> int:
    """A time counts as on the order's fastest loom, which weaves so many units `an_hour`."""
    if order.least_run is None:
        return 1
    number, given_in = exact(order.least_run.number), order.least_run.unit or order.unit
    if given_in == order.unit:
        return math.ceil(number / unit)
    if given_in in CENTIMETRES:
        return math.ceil(number * CENTIMETRES[given_in] / 100 / metres / unit) if metres else 1
    return math.ceil(number * (period_hours if given_in == Unit.PERIODS else 1) * an_hour)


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


def _shares(
    order: OrderLine, whole: Fraction, kind: LoomKind, period_hours: Fraction, pause: Fraction
) -> tuple[Fraction, Fraction]:
    """How much of `whole` the kind's slowest and fastest loom weave in a period, with a `pause` for each whole."""
    if by_length(order):
        scale = period_hours / (whole * CENTIMETRES[order.unit] * exact(order.picks_per_cm or 0))
        low, high = kind.slowest * scale, kind.fastest * scale
    else:
        low = high = (period_hours if order.unit == Unit.HOURS else 1) / whole
    return (low / (1 + low * pause), high / (1 + high * pause)) if pause else (low, high)


def _parts(
    order: OrderLine, shares: list[tuple[Fraction, Fraction]], setups: frozenset[Fraction], *, has_beams: bool
) -> int | None:
    """None where every run weaves a whole number of like periods, so that counting periods loses nothing."""
    is_uniform = all(low == shares[0][0] for low, _ in shares) and all(time.denominator == 1 for time in setups)
    if is_uniform and not (has_beams or order.parts):
        return None
    return _fewest_units(shares, _coarse_rates(setups), order.parts or 1)


@lru_cache(maxsize=1024)
def _coarse_rates(setups: frozenset[Fraction]) -> frozenset[int]:
    """The rates at which rounding a setup up to whole units would take too much of a period."""
    return frozenset(
        rate for rate in range(_PARTS) if rate == 0 or any(-rate * time % 1 * _PARTS > rate for time in setups)
    )


def _fewest_units(shares: list[tuple[Fraction, Fraction]], coarse: frozenset[int], least: int) -> int:
    """The fewest units to cut an order into, given the share of it that each kind's slowest and fastest loom weave."""
    ratios = [(*low.as_integer_ratio(), *high.as_integer_ratio()) for low, high in shares]
    units, settled = least, False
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
