"""The settings, in the order in which a workbook has them."""

from functools import partial

from planner.model.book import Settings
from planner.model.limits import LARGEST_AMOUNT, LONGEST_SETUP_HOURS, MOST_LOOMS, MOST_PERIODS
from planner.schema import kinds
from planner.schema.field import Field, Header, Schema
from planner.schema.orders import RUN_RULES
from planner.text.language import tr
from planner.text.parsing.numbers import LARGEST_TOLERANCE

_penalty = partial(Field, kind=kinds.NUMBER, limits=(0, LARGEST_AMOUNT))
_time = partial(Field, kind=kinds.HOURS, limits=(0, LONGEST_SETUP_HOURS))


def _as_any_setup() -> str:
    return tr("as any setup")


def _as_the_mill() -> str:
    return tr("the mill's")


def _same_article() -> str:
    return tr("For a setup that keeps the article, such as tying on a new warp.")


def _same_warp() -> str:
    return tr("For a setup between two articles on one warp.")


LOOM_COUNT = Field(
    "loom_count",
    "Looms",
    kinds.COUNT,
    attribute="looms",
    also="number of looms, no. of looms, machines",
    help=lambda: tr("How many looms can weave these orders."),
    limits=(1, MOST_LOOMS),
)

SETTINGS = Schema(
    Header("settings", "Settings", also="setting, parameters, configuration"),
    Settings,
    Field(
        "start",
        "Start",
        kinds.START,
        also="start date, plan start",
        help=lambda: tr("The plan's first day."),
        when_empty=lambda: tr("no dates"),
    ),
    Field(
        "period_hours",
        "Period",
        kinds.HOURS,
        also="period length, hours per period",
        help=lambda: tr("Runs start and end on whole periods. A shift is a good length."),
        limits=(1 / 60, 31 * 24),
        remedy=lambda: tr("Give a period from 1 minute to 31 days."),
    ),
    Field(
        "horizon",
        "Horizon",
        kinds.HORIZON,
        also="planning horizon",
        help=lambda: tr("A number of periods. All must be woven by then."),
        when_empty=lambda: tr("automatic"),
        limits=(1, MOST_PERIODS),
    ),
    Field(
        "aim",
        "Aim",
        kinds.AIM,
        also="objective, goal",
        help=lambda: tr(
            "Orders on time has the fewest late orders, by priority, and needs no penalties. "
            "Least late work weighs all late weaving against setups, by your penalties."
        ),
        choices=lambda book: kinds.aim_names().values(),
    ),
    _penalty(
        "setup_penalty",
        "Setup penalty",
        also="setup cost, changeover penalty",
        help=lambda: tr(
            "What one setup costs, against lateness. With 10, a setup is worth making only where it saves more than 10 "
            "in late penalties. An order's late penalty is charged for each period of its weaving, "
            "for each period late."
        ),
        when_empty=lambda: tr("set by the aim"),
    ),
    _time("setup_hours", "Setup time", also="changeover time", help=lambda: tr("How long a setup stops the loom.")),
    _penalty(
        "same_article_penalty",
        "Same-article penalty",
        also="same-article setup penalty",
        help=_same_article,
        when_empty=_as_any_setup,
    ),
    _time(
        "same_article_hours",
        "Same-article time",
        also="same-article setup time",
        help=_same_article,
        when_empty=_as_any_setup,
    ),
    Field(
        "working_days",
        "Working days",
        kinds.DAYS,
        also="work days",
        help=lambda: tr("Such as Mon-Fri."),
    ),
    Field(
        "working_hours",
        "Working hours",
        kinds.SHIFTS,
        also="work hours, shifts",
        help=lambda: tr("Such as 06:00-22:00, or 24/7."),
    ),
    Field(
        "holidays",
        "Holidays",
        kinds.HOLIDAYS,
        also="holiday, days off, closed days",
        help=lambda: tr("Days or ranges, set apart by ;"),
        when_empty=lambda: tr("none"),
    ),
    _penalty(
        "same_warp_penalty",
        "Same-warp penalty",
        also="same-warp setup penalty, same-warp cost",
        help=_same_warp,
        when_empty=_as_any_setup,
        rare=True,
    ),
    _time(
        "same_warp_hours",
        "Same-warp time",
        also="same-warp setup time",
        help=_same_warp,
        when_empty=_as_any_setup,
        rare=True,
    ),
    Field(
        "crews",
        "Setup crews",
        kinds.COUNT,
        also="crew, changeover crews, setup teams, number of crews",
        help=lambda: tr("How many looms can be changed to another article at once."),
        when_empty=lambda: tr("no limit"),
        limits=(0, MOST_LOOMS),
        rare=True,
    ),
    Field(
        "crew_days",
        "Crew days",
        kinds.DAYS,
        also="setup crew days, crew working days",
        help=lambda: tr("The days on which the crews work, such as Mon-Fri."),
        when_empty=_as_the_mill,
        rare=True,
    ),
    Field(
        "crew_hours",
        "Crew hours",
        kinds.SHIFTS,
        also="setup crew hours, crew working hours, crew shifts",
        help=lambda: tr("The hours in which the crews work, such as 06:00-22:00."),
        when_empty=_as_the_mill,
        rare=True,
    ),
    Field(
        "keep_mounted",
        "Keep mounted orders",
        kinds.YES_OR_NO,
        also="keep mounted orders running, finish mounted orders",
        help=lambda: tr("Yes keeps each mounted order running on its loom, unless the loom is freed."),
        when_empty=lambda: tr("no"),
        rare=True,
    ),
    _penalty(
        "move_penalty",
        "Move penalty",
        also="move cost",
        help=lambda: tr("What it costs to put an order of the plan in force on another loom."),
        when_empty=lambda: tr("half a setup"),
        rare=True,
    ),
    Field(
        "firm_days",
        "Firm for",
        kinds.DAY_COUNT,
        also="frozen days",
        help=lambda: tr("A number of days. Runs that start later may move at no cost."),
        when_empty=lambda: tr("the whole plan"),
        limits=(0, 10_000),
        rare=True,
    ),
    Field(
        "close_within",
        "Close within",
        kinds.TOLERANCE,
        also="tolerance, closing tolerance",
        help=lambda: tr("An order that is short by no more than this counts as woven, on Move on and Reload."),
        limits=(0, LARGEST_TOLERANCE),
        remedy=lambda: tr("Give a percentage from 0% to 20%."),
        rare=True,
    ),
    Field(
        "due_day_ends",
        "Due day ends",
        kinds.MORNING,
        also="due day ends at, due day end, end of due day, day ends",
        help=lambda: tr("A time on the next morning, such as 06:00, so that the due day's night shift is on time."),
        when_empty=lambda: tr("midnight"),
        rare=True,
    ),
    *RUN_RULES,
    Field(
        "no_overtime",
        "No crew overtime",
        kinds.YES_OR_NO,
        also="no overtime",
        help=lambda: tr("Unless this is Yes, a setup that is too long for the crews' hours is finished in overtime."),
        when_empty=lambda: tr("no"),
        rare=True,
    ),
    Field(
        "beams_belong_to",
        "Beams belong to",
        kinds.BEAM_OWNER,
        also="beams by",
        help=lambda: tr("Warp: orders that follow each other on one warp share beams. Order: each run has its own."),
        choices=lambda book: kinds.beam_owner_names().values(),
        rare=True,
    ),
    Field(
        "least_beam",
        "Least beam",
        kinds.METRES,
        also="min beam, minimum beam, shortest beam, minimum beam length",
        help=lambda: tr("Metres. A shorter beam is made up to this."),
        when_empty=lambda: tr("no limit"),
        limits=(0, LARGEST_AMOUNT),
        rare=True,
    ),
    Field(
        "warping_days",
        "Warping lead time",
        kinds.WORKING_DAYS,
        also="warping time, beam lead time, warp lead time",
        help=lambda: tr("Working days from ordering a beam to having it."),
        when_empty=lambda: tr("none"),
        limits=(0, 365),
        rare=True,
    ),
    Field(
        "beams_a_day",
        "Beams a day",
        kinds.COUNT,
        also="beams per day, beams/day, warping capacity",
        help=lambda: tr("How many beams the warping room makes in a working day."),
        when_empty=lambda: tr("no limit"),
        limits=(0, 10_000),
        rare=True,
    ),
    Field(
        "list_columns",
        "Loom list columns",
        kinds.HEADERS,
        also="loom lists show",
        help=lambda: tr("The order book's own columns that the loom lists carry too, such as Colour; Remarks."),
        when_empty=lambda: tr("none"),
        rare=True,
    ),
    others=(LOOM_COUNT,),
)
