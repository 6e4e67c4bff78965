import json
import os
import signal
import subprocess
import sys
import types
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import resources
import solver
from planner.cli import main
from planner.files.locks import lock
from planner.files.saved import load, save
from planner.model.plan import Document, joined
from planner.reports.figures import figures
from planner.solving.formulation import formulate
from tests.planner.plans import order, plan_of, thesis_plan

ROOT = Path(__file__).parents[3]
THESIS = formulate(thesis_plan()).problem.to_dict() | {"looms": 3}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, pipes and terminals")

THESIS_READ = "Read 3 orders; 15 periods to weave; due period 4; 3 looms; no row left out.\n"


@pytest.fixture
def loomplan(logs, capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder, and gives its status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    return lambda *args: (main([str(arg) for arg in args]), *capsys.readouterr())


def written(name, contents):
    Path(name).write_text(contents if isinstance(contents, str) else json.dumps(contents), "utf-8")
    return name


def process(*args, before="", **options):
    script = f"import sys; from planner.cli import main\n{before}\nsys.exit(main())"
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.Popen([sys.executable, "-c", script, *map(str, args)], cwd=ROOT, **options)


def test_solve_proves_the_small_example_and_exports_it(loomplan):
    status, out, err = loomplan("solve", resources.EXAMPLE_THESIS, "-o", "out.xlsx", "--json")
    result = json.loads(out)
    assert (status, result["status"], result["cost"], result["bound"]) == (0, "optimal", 35, 35)
    assert err == THESIS_READ
    assert openpyxl.load_workbook("out.xlsx")["Schedule"].max_row == len(result["runs"]) + 1


def test_solve_in_words_lists_the_runs(loomplan):
    status, out, _ = loomplan("solve", resources.TEMPLATE, "--method", "order", "--seed", 1, "--threads", 1)
    assert status == 0
    assert out.startswith("Best possible plan\nCost ") and "Late orders 0 of 3" in out
    assert "Jan 2027" in out.splitlines()[-1]


def test_a_problem_is_taken_exactly_as_given_and_flags_come_first(loomplan):
    given = THESIS | {"name": "mine", "setup_time": 5 / 6}
    assert json.loads(loomplan("check", written("p.json", given), "--json")[1]) == given
    _, out, err = loomplan(
        "check", "p.json", "--json", "--looms", 4, "--horizon", 9, "--setup-penalty", 2.5, "--sheet", "x"
    )
    assert json.loads(out) == given | {"looms": 4, "horizon": 9, "setup_penalty": 2.5}
    assert "--sheet" in err


def test_a_problem_with_rates_is_exported_with_dates_if_asked(loomplan):
    given = THESIS | {"setup_time": 0.5, "orders": [{"id": "A", "work": 13, "rates": {"": 3}}]}
    status, *_ = loomplan(
        "solve", written("p.json", given), "-o", "out.xlsx", "--start", "2027-01-04", "--period", "1d"
    )
    _, row = openpyxl.load_workbook("out.xlsx")["Schedule"].values
    assert (status, row[2].day, row[3].day, row[4:6]) == (0, 4, 9, (13, "units"))


def test_a_problem_that_no_plan_can_hold_still_solves(loomplan):
    written("p.json", THESIS | {"orders": [{"id": "A", "work": 1, "article": ""}]})
    assert loomplan("solve", "p.json")[1].startswith("Best possible plan")
    assert loomplan("solve", "p.json", "-o", "out.xlsx")[0] == 2


def test_a_saved_plan_keeps_its_pins_under_flags(loomplan):
    plan = plan_of([order("A", 2)], runs=[("L1", "A", 3, 5, True)])
    save(Document(plan=plan), Path("p.loomplan"))
    problem = json.loads(loomplan("check", "p.loomplan", "--json", "--looms", 5, "--horizon", 7)[1])
    assert (len(problem["looms"]), problem["horizon"], len(problem["pinned"])) == (5, 7, 1)
    assert "Schedule: 1 run" in loomplan("check", "p.loomplan")[1]


def test_all_faults_are_listed_together(loomplan):
    status, out, err = loomplan("check", written("o.csv", "Order,Hours,Due\nA,-8,3\nB,8,31/02/2027\n"), "--json")
    assert (status, out) == (2, "")
    assert all(words in err for words in ("3 faults", "B2", "C3", "--looms"))
    save(Document(plan=plan_of([order("A", -1)], 0)), Path("p.loomplan"))
    assert "2 faults:\n  Orders, A, quantity: " in loomplan("solve", "p.loomplan")[2]


def test_a_flag_maps_a_column(loomplan):
    written("o.csv", "Order,Qty,Due\nA,20,3\n")
    status, _, err = loomplan("check", "o.csv", "--looms", 1)
    assert status == 2
    assert "--column HEADER=FIELD" in err
    out = loomplan("check", "o.csv", "--looms", 1, "--column", "Qty=Hours", "--json")[1]
    assert json.loads(out)["orders"][0]["work"] == 3


def test_no_schedule_is_status_3_with_its_reason(loomplan):
    status, out, err = loomplan("solve", resources.EXAMPLE_THESIS, "--looms", 2, "--json", "-o", "out.xlsx")
    assert (status, json.loads(out)["status"], Path("out.xlsx").exists()) == (3, "infeasible", False)
    assert "What would help" in err


@pytest.mark.parametrize(
    "args",
    [
        ["--looms", "0"],
        ["--horizon", "1000000000"],
        ["--time-limit", "nan"],
        ["--setup-penalty", "-1"],
        ["--start", "04/01/2027"],
        ["--period", "0h"],
        ["--period", "soon"],
        ["--column", "Qty"],
        ["-o", "out.csv"],
        ["-o", "none/out.xlsx"],
    ],
)
def test_a_bad_flag_is_named(loomplan, args):
    status, out, err = loomplan("solve", resources.EXAMPLE_THESIS, *args)
    assert (status, out) == (2, "")
    assert args[0] in err.splitlines()[-1]


@pytest.mark.parametrize("name", ["none.xlsx", "none.json", "none.loomplan"])
def test_a_missing_or_damaged_file_is_named(loomplan, name):
    for _ in range(2):
        status, _, err = loomplan("check", name)
        assert (status, name in err) == (2, True)
        Path(name).write_bytes(b"PK\x03\x04\xff\x00[")


def test_the_input_is_never_overwritten(loomplan):
    Path("book.xlsx").write_bytes(resources.EXAMPLE_THESIS.read_bytes())
    status, _, err = loomplan("solve", "book.xlsx", "-o", Path("book.xlsx").absolute())
    assert (status, "overwrite the input" in err) == (2, True)


def test_a_saved_plans_order_book_is_never_overwritten(loomplan):
    save(Document(plan=thesis_plan(), source=str(Path(written("book.xlsx", "orders")).absolute())), Path("a.loomplan"))
    status, _, err = loomplan("solve", "a.loomplan", "-o", "book.xlsx")
    assert (status, "order book" in err, Path("book.xlsx").read_text()) == (2, True, "orders")


def test_the_answer_is_not_lost_with_a_file_that_cannot_be_written(loomplan):
    Path("out.xlsx").mkdir()
    status, out, err = loomplan("solve", resources.EXAMPLE_THESIS, "-o", "out.xlsx", "--json")
    assert (status, json.loads(out)["cost"], "was not written" in err) == (2, 35, True)


def test_a_solver_failure_keeps_the_schedule_and_gives_a_log_file(loomplan, monkeypatch):
    real = solver.solve
    monkeypatch.setattr(
        solver,
        "solve",
        lambda *args, **options: replace(real(*args, **options), status="feasible", failure="Traceback: boom"),
    )
    status, out, err = loomplan("solve", resources.EXAMPLE_THESIS)
    (log,) = Path("logs").iterdir()
    assert (status, "Best possible" in out, "Traceback" in err) == (0, False, False)
    assert log.name in err
    assert "boom" in log.read_text()


def test_an_error_of_our_own_is_no_traceback(loomplan, monkeypatch):
    monkeypatch.setattr(solver, "solve", lambda *_, **__: 1 / 0)
    status, _, err = loomplan("solve", resources.EXAMPLE_THESIS)
    assert (status, "Traceback" in err, "log file" in err) == (1, False, True)


def test_with_no_command_the_window_opens(loomplan, monkeypatch):
    calls = []
    window = types.SimpleNamespace(run=lambda path, *, example: calls.append((path, example)) or 0)
    monkeypatch.setitem(sys.modules, "planner.ui.startup.entry", window)
    assert [loomplan(*args)[0] for args in ([], ["--example"], ["a.xlsx"])] == [0, 0, 0]
    assert calls == [(None, False), (None, True), (Path("a.xlsx"), False)]
    assert loomplan("--version")[1].startswith("loomplan ")


@pytest.mark.parametrize(
    ("args", "unwanted"),
    [
        (["--help"], {"PySide6", "numba", "openpyxl", "solver"}),
        (["check", resources.EXAMPLE_MILL], {"PySide6", "numba", "highspy"}),
        (["solve", resources.EXAMPLE_THESIS], {"PySide6"}),
    ],
)
def test_a_command_loads_only_what_it_needs(args, unwanted):
    child = process(*args, before="import atexit; atexit.register(lambda: print(*sys.modules))", text=True)
    out, _ = child.communicate()
    assert child.returncode == 0
    assert unwanted.isdisjoint(out.splitlines()[-1].split())


def test_any_name_prints_on_an_ascii_console(tmp_path):
    path = written(tmp_path / "p.json", THESIS | {"orders": [{"id": "Lã東\x1b[2J", "work": 1}]})
    out, err = process("check", path, env=os.environ | {"PYTHONIOENCODING": "ascii"}).communicate()
    assert (rb"L\xe3\u6771\x1b[2J" in out, err) == (True, b"")


@posix
def test_a_closed_pipe_is_no_fault():
    reader, writer = os.pipe()
    os.close(reader)
    child = process("check", resources.EXAMPLE_THESIS, "--json", stdout=writer)
    os.close(writer)
    assert (child.communicate()[1], child.returncode) == (THESIS_READ.encode(), 0)


UNTIL_STOPPED = """
import solver, dataclasses
real = solver.solve
def until_stopped(problem, *args, stop, on_progress, **options):
    result = dataclasses.replace(real(problem), status="feasible", bound=30)
    on_progress(result)
    stop.wait()
    return result
solver.solve = until_stopped
"""


@posix
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_schedule(tmp_path):
    screen, terminal = os.openpty()
    args = ("solve", resources.EXAMPLE_THESIS, "--json", "-o", tmp_path / "out.xlsx")
    with process(*args, before=UNTIL_STOPPED, stderr=terminal) as child:
        os.close(terminal)
        shown = b""
        while b"cost 35, lower bound 30" not in shown:
            shown += os.read(screen, 1000)
        child.send_signal(signal.SIGINT)
        result = json.load(child.stdout)
    os.close(screen)
    assert (child.returncode, result["status"], result["cost"]) == (0, "feasible", 35)
    assert (tmp_path / "out.xlsx").exists()


MONDAY = "Order,Hours,Due\nA,32,2027-01-08\nB,32,2027-01-08\nC,16,2027-01-12\n"
REPLANNING = ("--looms", 3, "--setup-penalty", 4, "--threads", 1)


def test_a_saved_plan_is_repaired_by_names_and_dates(loomplan):
    loomplan("solve", written("monday.csv", MONDAY), "--start", "2027-01-04", "--save", "mon.loomplan", *REPLANNING)
    monday = load(Path("mon.loomplan"))
    assert (Path(monday.source).name, monday.plan.in_force, figures(monday.plan).proved) == (
        "monday.csv",
        (),
        True,
    )
    tuesday = written("tuesday.csv", MONDAY.replace("C,16", "RUSH,8").replace("32", "8"))
    flags = ("--start", "2027-01-05", "--previous", "mon.loomplan", "--save", "tue.loomplan", *REPLANNING)
    status, out, _ = loomplan("solve", tuesday, *flags)
    plan = load(Path("tue.loomplan")).plan
    kept = {(run.loom, run.order, 0, 1) for run in monday.plan.runs if run.order != "C"}
    assert (status, "0 runs moved" in out) == (0, True)
    assert kept <= {(run.loom, run.order, run.start, run.end) for run in plan.in_force}
    assert {(run.loom, run.order) for run in plan.runs} > {run[:2] for run in kept}


def test_a_plan_that_is_exported_is_saved_as_the_plan_in_force(loomplan):
    loomplan("solve", resources.EXAMPLE_THESIS, "-o", "out.xlsx", "--save", "out.loomplan")
    plan = load(Path("out.loomplan")).plan
    assert (joined(plan.in_force), figures(plan).proved) == (joined(plan.runs), True)


def test_an_export_may_be_only_looked_at(loomplan):
    loomplan("solve", resources.EXAMPLE_THESIS, "-o", "out.xlsx", "--save", "out.loomplan", "--no-issue")
    assert load(Path("out.loomplan")).plan.in_force == ()


@pytest.mark.parametrize(
    "monday",
    [
        "Order,Line,Hours,Due\n47,1,8,2027-01-04\n48,1,64,2027-01-08\n47,2,64,2027-01-12\n",
        "Order,Customer,Hours,Due\n47,Silva,8,2027-01-04\n48,Lopes,64,2027-01-08\n47,Silva,64,2027-01-12\n",
    ],
    ids=["by line", "by date"],
)
def test_a_delivery_keeps_its_place_when_the_orders_other_one_leaves_the_file(loomplan, monday):
    loomplan("solve", written("mon.csv", monday), "--start", "2027-01-04", "--save", "mon.loomplan", *REPLANNING)
    header, _, *rest = monday.splitlines()
    flags = ("--start", "2027-01-04", "--previous", "mon.loomplan", "--save", "tue.loomplan", *REPLANNING)
    _, _, err = loomplan("solve", written("tue.csv", "\n".join([header, *rest])), *flags)
    before, after = (load(Path(name)).plan for name in ("mon.loomplan", "tue.loomplan"))
    gone, *others = (line.name for line in before.book.orders)
    assert {(run.loom, run.order) for run in after.runs} == {
        (r.loom, r.order) for r in before.runs if r.order in others
    }
    assert f"are not in tue.csv: {gone}." in err


def test_a_plan_that_is_open_in_a_window_is_not_saved_over(loomplan):
    save(Document(plan=thesis_plan()), Path("y.loomplan"))
    held = lock(Path("y.loomplan").resolve())
    status, out, err = loomplan("solve", "y.loomplan", "--save", "y.loomplan")
    held.unlock()
    assert (status, out, "open in a window" in err) == (2, "", True)
    assert loomplan("solve", "y.loomplan", "--save", "y.loomplan")[0] == 0


def test_a_plan_that_was_saved_during_the_solve_stays_and_the_answer_goes_beside_it(loomplan, monkeypatch):
    def solve(*args, **options):
        save(newer, Path("y.loomplan"))
        return real(*args, **options)

    real, newer = solver.solve, Document(plan=plan_of([order("newer", 1)]))
    monkeypatch.setattr(solver, "solve", solve)
    save(Document(plan=thesis_plan()), Path("y.loomplan"))
    status, out, err = loomplan("solve", "y.loomplan", "--save", "y.loomplan")
    assert (status, load(Path("y.loomplan")), "was changed during the solve" in err) == (2, newer, True)
    assert ("Wrote y (solved 1).loomplan" in out, figures(load(Path("y (solved 1).loomplan")).plan).cost) == (True, 35)


@pytest.mark.parametrize(("blocked", "other"), [("out.xlsx", "out.loomplan"), ("out.loomplan", "out.xlsx")])
def test_of_two_files_it_is_said_which_was_written_and_which_was_not(loomplan, blocked, other):
    Path(blocked).mkdir()
    status, out, err = loomplan("solve", resources.EXAMPLE_THESIS, "-o", "out.xlsx", "--save", "out.loomplan")
    assert (status, out.splitlines()[-1], Path(other).is_file()) == (2, f"Wrote {other}", True)
    assert (f"{blocked} was not written" in err, f"Wrote {blocked}" in out) == (True, False)


@pytest.mark.parametrize(("flags", "cost"), [((), 4 + 2), (("--move-penalty", 0.5), 4.5), (("--move-penalty", 99), 10)])
def test_a_move_costs_half_a_setup_unless_the_flag_says_otherwise(loomplan, flags, cost):
    save(Document(plan=plan_of([order("A", 1)], runs=[("L1", "A", 0, 1)])), Path("old.loomplan"))
    looms = [{"id": "L1", "stops": [[0, 6]]}, {"id": "L2"}]
    problem = {"horizon": 9, "looms": looms, "setup_penalty": 4, "orders": [{"id": "A", "work": 1, "due": 1}]}
    out = loomplan("solve", written("p.json", problem), "--previous", "old.loomplan", "--json", *flags)[1]
    assert json.loads(out)["cost"] == cost


@pytest.mark.parametrize(
    ("flags", "words"),
    [(("--save", "plan.xlsx"), "ends in .loomplan"), (("--previous", "none.loomplan"), "no file")],
)
def test_a_bad_name_for_a_plan_is_refused_before_the_solve(loomplan, flags, words):
    status, out, err = loomplan("solve", resources.EXAMPLE_THESIS, *flags)
    assert (status, out, words in err) == (2, "", True)


def test_verbose_logs_the_search_on_stderr_and_only_when_asked(loomplan):
    problem = written("p.json", THESIS)
    _, out, err = loomplan("solve", problem, "--json", "--verbose")
    assert (json.loads(out)["cost"], "bound" in err) == (35, True)
    assert loomplan("solve", problem, "--json")[2] == ""
