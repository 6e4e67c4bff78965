"""The columns of orders, articles and priorities, in the order in which a workbook has them."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from planner.model.book import Aim, ArticleLine, Book, OrderLine, PriorityLine
from planner.model.limits import LARGEST_AMOUNT, SMALLEST_QUANTITY
from planner.model.quantities import by_length
from planner.schema import kinds
from planner.schema.field import Field, Header, Schema
from planner.text.language import tr


def article_names(book: Book) -> Iterable[str]:
    return (*(article.name for article in book.articles), *(order.article for order in book.orders))


def loom_types(book: Book) -> Iterable[str]:
    return (loom.type for loom in book.looms)


def articles_are_labels(book: Book, row: object) -> bool:
    """Whether no rule of the book goes by article."""
    settings = book.settings
    rules = (settings.same_article_penalty, settings.same_article_hours, settings.crews)
    return not (book.articles or book.changeovers) and _warps_are_labels(book, row) and set(rules) == {None}


def _warps_are_labels(book: Book, row: object) -> bool:
    return book.settings.same_warp_penalty is None and book.settings.same_warp_hours is None


def _widths_are_labels(book: Book, row: object) -> bool:
    return not any(loom.reed_width for loom in book.looms)


def _priority_names(book: Book) -> Iterable[str]:
    return (*(line.name for line in book.priorities), *(order.priority for order in book.orders))


def _as_time() -> str:
    return tr("What was ordered, as time on a loom.")


def _as_length() -> str:
    return tr("What was ordered, as a length of cloth.")


def _renamed(order: OrderLine, name: str) -> OrderLine:
    return replace(order, name=name, line=order.line if name.endswith(f"/{order.line}") else "")


def with_line(order: OrderLine, line: str) -> OrderLine:
    return replace(order, name=f"{order.whole_name}/{line}" if line else order.whole_name, line=line)


ARTICLE = Field(
    "article",
    "Article",
    kinds.NAME,
    also="art, current article, mounted article; reference, ref, style, fabric, cloth, quality, product, item, sku"
    "; material, production item, item to manufacture",
    hints="artic artig",
    help=lambda: tr("The cloth. Orders of one article can follow each other with a quicker, cheaper setup."),
    choices=article_names,
    harmless=articles_are_labels,
)
_PICKS = Field(
    "picks_per_cm",
    "Picks/cm",
    kinds.PICKS,
    also="ppcm, ppc, pick/cm, picks/centimetre",
    forms=(
        Header(
            "picks_per_inch", "Picks/inch", also="ppi, picks/in, pick/inch", help=lambda: tr("In place of Picks/cm.")
        ),
    ),
    help=lambda: tr("Needed for a quantity in metres or yards."),
    limits=(0.1, 1000),
    harmless=lambda book, row: isinstance(row, OrderLine) and not by_length(row),
)
_LOOM_TYPES = Field(
    "loom_types",
    "Loom types",
    kinds.LOOM_TYPES,
    also="loom type, machine type, machine types",
    hints="loom tear machine maquina",
    help=lambda: tr("The types of loom that can weave it, such as Rapier; Air-jet. Empty for any."),
    choices=loom_types,
)
WARP = Field(
    "warp",
    "Warp",
    kinds.NAME,
    also="warp name, warp type, warp ref, warp style",
    help=lambda: tr("Articles on the same warp can follow each other with a quicker, cheaper setup."),
    choices=lambda book: (*(line.warp for line in book.articles), *(order.warp for order in book.orders)),
    harmless=_warps_are_labels,
    rare=True,
)
_BEAM = Field(
    "beam_metres",
    "Beam metres",
    kinds.METRES,
    also="beam meters, beam length, metres per beam, meters per beam; warp length",
    help=lambda: tr("The metres of cloth that one warp beam yields. Empty for no limit."),
    limits=(SMALLEST_QUANTITY, LARGEST_AMOUNT),
    rare=True,
)
_WIDTH = Field(
    "width",
    "Width",
    kinds.WIDTH,
    also="cloth width, fabric width, reed width, width in reed, reed space",
    help=lambda: tr("The cloth's width in the reed. It goes only on looms that are wide enough."),
    harmless=_widths_are_labels,
    rare=True,
)
_GRAMS = Field(
    "grams_per_metre",
    "Grams/m",
    kinds.GRAMS,
    also="g/m, gr/m, gm/m, glm, grams a metre, grams/metre, grams/meter, grams per linear metre, weight per metre",
    help=lambda: tr("The weight of a running metre. Needed for a quantity in kilos."),
    limits=(1, 100_000),
    harmless=lambda book, row: True,
    rare=True,
)
_RELEASE = Field(
    "release",
    "Release",
    kinds.MOMENT,
    also="release date, release week, release period, earliest start, earliest start date, not before, "
    "available from, availability, ready date, warp ready; start, start date, start week, available, ready, "
    "earliest, released",
    hints="releas start inicio avail dispon ready earliest",
    help=lambda: tr("Weaving cannot start before this."),
)
_PRIORITY = Field(
    "priority",
    "Priority",
    kinds.NAME,
    also="prio, priority class, order priority, urgency",
    help=lambda: tr("A class, such as A, B or C. Under Orders on time, a late A counts 5, a B 2 and a C 1."),
    choices=_priority_names,
    harmless=lambda book, row: book.settings.aim is Aim.LATE_WORK,
    rare=True,
)
_days = partial(Field, kind=replace(kinds.DAY_COUNT, unit=""), limits=(0, 1000), rare=True)
# An order, its article and the settings can each give these.
RUN_RULES = (
    Field(
        "least_run",
        "Least run",
        kinds.AMOUNT,
        also="min run, minimum run, min run length, minimum run length, shortest run, min lot, minimum lot",
        help=lambda: tr("Such as 400 m or 16 h. No setup is made for less, unless that is all that is left."),
        limits=(0, LARGEST_AMOUNT),
        rare=True,
    ),
    _days(
        "finishing_days",
        "Finishing days",
        also="finishing time, finishing lead time, days for finishing",
        help=lambda: tr("Weaving is due so many calendar days before the order is."),
    ),
    _days(
        "days_early",
        "Days early",
        also="max days early, most days early, earliness",
        help=lambda: tr("Weaving starts no more than so many calendar days before it is due."),
    ),
)

QUANTITY = Field(
    "quantity",
    "Quantity",
    kinds.NUMBER,
    forms=(
        Header("periods", "Periods", also="loom periods", help=_as_time),
        Header(
            "hours",
            "Hours",
            also="hrs, loom hours, loom hrs, machine hours, weaving hours, run hours, work hours, total hours, "
            "hours needed, hours required, required hours",
            help=_as_time,
        ),
        Header("minutes", "Minutes", also="loom minutes", help=_as_time),
        Header("seconds", "Loom seconds", help=_as_time),
        Header("metres", "Metres", also="meters, mtrs, mts, linear metres", help=_as_length),
        Header("yards", "Yards", also="yds, yardage", help=_as_length),
        Header("kilos", "Kilos", also="kg, kgs", help=lambda: tr("Read as metres, by the article's Grams/m.")),
    ),
    help=lambda: tr("What was ordered."),
    required=True,
    limits=(SMALLEST_QUANTITY, LARGEST_AMOUNT),
)

ORDERS = Schema(
    Header("orders", "Orders", also="order book, order list, jobs"),
    OrderLine,
    Field(
        "order",
        "Order",
        kinds.NAME,
        attribute="name",
        also="orders, order name, order ref, order reference, work order, production order, manufacturing order, "
        "weaving order; job, WO, MO, PO, SO, sales order, purchase order, task; sales document, activity",
        help=lambda: tr("A name of its own, kept as typed."),
        required=True,
        change=_renamed,
    ),
    Field(
        "line",
        "Line",
        kinds.NAME,
        also="order line, delivery line, schedule line, line item, order item, sales order item"
        "; position, pos, lot, batch, call-off, ln, seq, sequence, sched. line, split",
        help=lambda: tr("Tells the deliveries of one order apart. Line 2 of order 4711 is planned as 4711/2."),
        change=with_line,
        rare=True,
    ),
    Field(
        "customer",
        "Customer",
        kinds.LABEL,
        also="customer name, client, client name, buyer",
        harmless=lambda book, row: True,
    ),
    ARTICLE,
    QUANTITY,
    Field(
        "unit",
        "Unit",
        kinds.UNIT,
        also="uom, unit of measure, base unit, base unit of measure, stock uom, sales unit, order unit, product uom",
        help=lambda: tr("Hours, metres, yards or periods."),
        required=True,
        choices=lambda book: kinds.unit_names().values(),
    ),
    Field(
        "woven",
        "Woven",
        kinds.NUMBER,
        also="already woven, woven so far, woven to date, total woven, produced, manufactured, made"
        "; delivered, del. qty, shipped, done, completed, complete, finished quantity, confirmed yield",
        forms=(
            Header(
                "balance",
                "Balance",
                also="to weave, left to weave, still to weave, balance to weave, order balance, remaining, remainder, "
                "yet to weave, not woven, unwoven, to go, outstanding"
                "; left, bal, rem, backorder, open, pending, to deliver, to be delivered, "
                "still to be delivered, backlog",
                hints="balanc remain outstand saldo restant",
                help=lambda: tr("What is left to weave, in place of Woven."),
            ),
        ),
        hints="woven produced confirmed yield complet progress actual",
        help=lambda: tr("How much of it is already woven, in the order's unit. Only the rest is planned."),
        limits=(0, LARGEST_AMOUNT),
        rare=True,
    ),
    _PICKS,
    _RELEASE,
    Field(
        "due",
        "Due",
        kinds.LAST_MOMENT,
        also="due date, date due, due by, due on, due week, due period, deadline, delivery date, delivery week, "
        "required date, date required, required by, need by, needed by, promised date, promise date, dely. date, "
        "ex-mill date, ex-mill, ex-factory date; delivery, ship date; expected delivery date, requested delivery date, "
        "basic finish date, week, CW",
        help=lambda: tr("A day counts to its end, and weaving after it is late. Empty for never late."),
    ),
    Field(
        "late_penalty",
        "Late penalty",
        kinds.NUMBER,
        also="lateness penalty, tardiness penalty, delay penalty, late cost; penalty",
        hints="weight peso penal",
        help=lambda: tr(
            "What it costs for one period of this order's weaving to be one period late. "
            "An order with 5 counts five times as much as one with 1."
        ),
        limits=(0, LARGEST_AMOUNT),
    ),
    _LOOM_TYPES,
    Field(
        "max_runs",
        "Max runs",
        kinds.COUNT,
        also="maximum runs, run limit, max beams; beams, warp beams",
        hints="runs beams teias",
        help=lambda: tr("Each run needs a warp beam. Empty for no limit."),
        limits=(1, LARGEST_AMOUNT),
    ),
    WARP,
    _BEAM,
    _PRIORITY,
    Field(
        "must_ship",
        "Must ship",
        kinds.YES_OR_NO,
        also="must ship on time, must be on time, firm date, hard deadline",
        help=lambda: tr("Yes makes the due date a deadline, which comes before all other orders' dates."),
        choices=lambda book: (kinds.YES_OR_NO.text(True),),
        rare=True,
    ),
    _WIDTH,
    *RUN_RULES,
    needs=("order", "due"),
    others=(
        Header(
            "status",
            "Status",
            also="state, order status, order state, system status, user status, stage",
            help=lambda: tr("Closed and held orders are left out."),
        ),
        Header(_GRAMS.key, _GRAMS.english, also=_GRAMS.also, help=_GRAMS.help),
    ),
)

ARTICLES = Schema(
    Header("articles", "Articles", also="article, article list, article master, styles, products, fabrics, qualities"),
    ArticleLine,
    replace(
        ARTICLE,
        attribute="name",
        help=lambda: tr("What its orders leave empty, they take from this row."),
        required=True,
        harmless=None,
    ),
    *(replace(field, rare=False) for field in (_PICKS, _LOOM_TYPES, WARP, _BEAM)),
    _WIDTH,
    replace(
        _RELEASE,
        also=f"yarn date, yarn ready, yarn available, yarn due, {_RELEASE.also}",
        help=lambda: tr("When its yarn is there. An order that is on a loom does not wait for it."),
        rare=True,
    ),
    *RUN_RULES,
    _GRAMS,
    needs=("article",),
    rare=True,
)

PRIORITIES = Schema(
    Header("priorities", "Priorities", also="priority classes"),
    PriorityLine,
    replace(_PRIORITY, attribute="name", also="class, prio", help=str, required=True, harmless=None, rare=False),
    Field(
        "counts",
        "Counts",
        kinds.NUMBER,
        also="count, counts as, weight",
        help=lambda: tr("One late order of this class is as bad as so many that count 1."),
        limits=(0.01, 1000),
    ),
    needs=("priority", "counts"),
    rare=True,
)
