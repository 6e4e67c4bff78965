"""Times a large plan's formulation, figures, save and export: python -m tests.benchmarks.plan_speed"""

import random
import tempfile
import time
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

from planner.files.export import export_schedule
from planner.files.saved import load, save
from planner.model.book import Book, LoomLine, OrderLine, Settings, Unit
from planner.model.plan import Document, Plan, PlannedRun
from planner.reports.figures import figures
from planner.reports.lateness import why_late
from planner.solving.formulation import formulate

ORDERS, LOOMS, RUNS = 1500, 300, 3000
SPEEDS = {"Air-jet": 750, "Rapier": 530, "Jacquard": 420}


def large_plan():
    rng, types = random.Random(1), list(SPEEDS)
    looms = [LoomLine(name=f"L{n}", type=types[n % 3], rpm=SPEEDS[types[n % 3]], efficiency=0.85) for n in range(LOOMS)]
    orders = [
        OrderLine(
            name=str(n),
            quantity=rng.randrange(500, 1700),
            unit=Unit.METRES,
            picks_per_cm=rng.randrange(16, 28),
            due=date(2027, 1, 4) + timedelta(days=rng.randrange(5, 60)),
            customer=f"Customer {n % 40}",
        )
        for n in range(ORDERS)
    ]
    runs = [PlannedRun(f"L{n % LOOMS}", str(n // 2), n // LOOMS * 16, n // LOOMS * 16 + 15) for n in range(RUNS)]
    settings = Settings(start=datetime(2027, 1, 4), setup_hours=2)
    return Plan(book=Book(orders=tuple(orders), looms=tuple(looms), settings=settings), runs=tuple(runs))


def main():
    plan = large_plan()
    moved = replace(plan, runs=plan.runs[::-1])
    edited = replace(plan, book=replace(plan.book, orders=plan.book.orders[:-1]))
    with tempfile.TemporaryDirectory() as folder:
        jobs = {
            "formulate a new book": lambda: formulate(plan),
            "formulate after a run has moved": lambda: formulate(moved),
            "formulate after an order has changed": lambda: formulate(edited),
            "figures": lambda: figures(moved).verdict,
            "why an order is late": lambda: why_late(figures(plan), str(ORDERS - 3)),
            "save": lambda: save(Document(plan=plan), Path(folder, "plan.loomplan")),
            "load": lambda: load(Path(folder, "plan.loomplan")),
            "export": lambda: export_schedule(plan, Path(folder, "plan.xlsx")),
        }
        print(f"{ORDERS} orders, {LOOMS} looms, {RUNS} runs")
        for name, job in jobs.items():
            began = time.process_time()
            job()
            print(f"{name:40}{(time.process_time() - began) * 1000:8.1f} ms")


if __name__ == "__main__":
    main()
