"""The book: the mill and its orders, in the mill's own terms. Everything is frozen."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from enum import StrEnum

# A day, a day with its time, or a period number as it stands.
Moment = date | datetime | int

# What a spreadsheet's cell can hold.
Cell = str | int | float | bool | date | datetime | time | timedelta | None


class Unit(StrEnum):
    PERIODS = "periods"
    HOURS = "hours"
    METRES = "metres"
    YARDS = "yards"


class Aim(StrEnum):
    """What makes one plan better than another: see `penalties`."""

    LATE_WORK = "late-work"
    ON_TIME = "on-time"


class BeamOwner(StrEnum):
    """Orders that follow each other on one warp share its beams, or else each run has beams of its own."""

    WARP = "warp"
    ORDER = "order"


@dataclass(frozen=True, slots=True)
class Amount:
    """So much cloth, or loom time. With no `unit` it is in each order's own."""

    number: float
    unit: Unit | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class OrderLine:
    """An order. With no `loom_types` any loom can weave it; `extra` holds its other columns as (header, cell).

    `quantity` is what was ordered, and `woven` how much of it is done, in the same unit.
    One delivery of a larger order has a `line`, with which its name ends. What an order leaves empty, its article
    may give, or else the settings: see `articles`. `width` is in centimetres.
    Only an order from a problem file has `rates`: (loom type, how much of its quantity a period weaves there).
    Move on sets `parts`, so that the solver's unit stays the same while other orders leave: see `quantities`.
    """

    name: str
    quantity: float
    unit: Unit = Unit.HOURS
    picks_per_cm: float | None = None
    release: Moment | None = None
    due: Moment | None = None
    late_penalty: float | None = None
    article: str = ""
    customer: str = ""
    loom_types: tuple[str, ...] = ()
    max_runs: int | None = None
    extra: tuple[tuple[str, Cell], ...] = ()
    rates: tuple[tuple[str, int], ...] | None = None
    woven: float = 0
    warp: str = ""
    beam_metres: float | None = None
    line: str = ""
    priority: str = ""
    must_ship: bool = False
    width: float | None = None
    least_run: Amount | None = None
    finishing_days: float | None = None
    days_early: float | None = None
    parts: int | None = None

    @property
    def whole_name(self) -> str:
        """The order that this delivery belongs to: 4711 for 4711/2."""
        return self.name.removesuffix(f"/{self.line}") if self.line else self.name


@dataclass(frozen=True, slots=True, kw_only=True)
class ArticleLine:
    """What the orders of an article share. `beam_metres` are the metres of cloth that one warp beam yields."""

    name: str
    picks_per_cm: float | None = None
    loom_types: tuple[str, ...] = ()
    warp: str = ""
    beam_metres: float | None = None
    width: float | None = None
    release: Moment | None = None
    least_run: Amount | None = None
    finishing_days: float | None = None
    days_early: float | None = None
    grams_per_metre: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class PriorityLine:
    """A class of orders. One of them that is late `counts` as so many ordinary ones."""

    name: str
    counts: float = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class LoomLine:
    """A loom. `efficiency` is a share, so 0.75 for 75%; `free_from` is when it comes free, if not at the start.

    `beam_left` are the metres of cloth left on the mounted beam. A `freed` loom need not carry its mounted order on,
    and any other only for the metres `run_left`, where those are fewer than its beam holds.
    Move on sets `beam_lasts`: until then the plan needs no other beam on it, whatever an estimate says. It sets
    `beam_comes` too, so that the loom keeps its turn at the warping room: it waits for its next beam until then.
    """

    name: str
    type: str = ""
    rpm: float | None = None
    efficiency: float | None = None
    mounted: str = ""
    article: str = ""
    free_from: Moment | None = None
    beam_left: float | None = None
    freed: bool = False
    reed_width: float | None = None
    run_left: float | None = None
    beam_lasts: Moment | None = None
    beam_comes: Moment | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class BeamLine:
    """A beam in stock, or on order until it is `ready`. It yields `metres` of cloth, and may be meant for a `loom`."""

    warp: str
    metres: float
    ready: Moment | None = None
    loom: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class StopLine:
    """A planned stop of one loom, or of all where `loom` is empty. A day as `end` is stopped to its end."""

    loom: str = ""
    start: Moment
    end: Moment
    reason: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class ShiftLine:
    """Overtime of one loom, or of all where `loom` is empty. A day stands for the shifts of a working day."""

    loom: str = ""
    start: Moment
    end: Moment


@dataclass(frozen=True, slots=True, kw_only=True)
class ChangeoverLine:
    """The setup from one article to another. What is None is as for any other setup between them."""

    from_article: str
    to_article: str
    penalty: float | None = None
    hours: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """`start` is None in a plan with no dates, and `horizon` where the planner is to pick one.

    `working_days` count from Monday as 0. `working_hours` are spans of minutes from the midnight that begins a
    working day, so a night shift ends past 1440.

    A penalty that is None follows from the `aim`. `due_day_ends` counts minutes into the next morning.
    With no `move_penalty`, a move costs half the setup penalty. `close_within` is a share of an order's quantity.
    Runs of the plan in force that start more than `firm_days` after the start may move at no cost.
    With no `crews` there is no limit on setups at once; with no `crew_days` or `crew_hours`, they are the mill's.
    Only a problem file gives `crews_by_period`, which repeats.
    `least_beam` is in metres, and `warping_days` are the working days from ordering a beam to having it.
    `list_columns` are the headers of the orders' own columns that the loom lists carry.
    """

    start: datetime | None = None
    period_hours: float = 8
    horizon: int | None = None
    setup_penalty: float | None = None
    setup_hours: float = 0
    same_article_penalty: float | None = None
    same_article_hours: float | None = None
    working_days: tuple[int, ...] = (0, 1, 2, 3, 4, 5, 6)
    working_hours: tuple[tuple[int, int], ...] = ((0, 1440),)
    holidays: tuple[date, ...] = ()
    move_penalty: float | None = None
    close_within: float = 0.01
    firm_days: float | None = None
    same_warp_penalty: float | None = None
    same_warp_hours: float | None = None
    crews: int | None = None
    crew_days: tuple[int, ...] | None = None
    crew_hours: tuple[tuple[int, int], ...] | None = None
    keep_mounted: bool = False
    crews_by_period: tuple[float, ...] = ()
    aim: Aim = Aim.LATE_WORK
    due_day_ends: int | None = None
    least_run: Amount | None = None
    finishing_days: float | None = None
    days_early: float | None = None
    no_overtime: bool = False
    beams_belong_to: BeamOwner = BeamOwner.WARP
    least_beam: float | None = None
    warping_days: int | None = None
    beams_a_day: int | None = None
    list_columns: tuple[str, ...] = ()

    @property
    def shares_beams(self) -> bool:
        return self.beams_belong_to is BeamOwner.WARP

    @property
    def limits_warping(self) -> bool:
        return bool(self.warping_days) or self.beams_a_day is not None


@dataclass(frozen=True, slots=True, kw_only=True)
class Book:
    """All that is asked: the mill and its orders."""

    orders: tuple[OrderLine, ...] = ()
    looms: tuple[LoomLine, ...] = ()
    stops: tuple[StopLine, ...] = ()
    changeovers: tuple[ChangeoverLine, ...] = ()
    settings: Settings = field(default_factory=Settings)
    articles: tuple[ArticleLine, ...] = ()
    priorities: tuple[PriorityLine, ...] = ()
    extra_shifts: tuple[ShiftLine, ...] = ()
    beams: tuple[BeamLine, ...] = ()
