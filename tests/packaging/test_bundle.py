import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from PySide6 import QtCore

import contents
import icu
import notices
from environment import ROOT


def entries(*names):
    return [(name, name, "BINARY") for name in names]


def test_only_unused_parts_of_qt_are_left_out():
    kept = entries(
        "PySide6/Qt/plugins/platforms/libqxcb.so",
        "PySide6/Qt/plugins/platforms/libqcocoa.dylib",
        "PySide6/Qt/plugins/iconengines/libqsvgicon.so",
        "PySide6\\plugins\\platforms\\qwindows.dll",
        "PySide6\\plugins\\imageformats\\qsvg.dll",
        "PySide6\\translations\\qtbase_pt_BR.qm",
        "resources/translations/pt/plans.po",
    )
    dropped = entries(
        "PySide6/Qt/plugins/platforms/libqvnc.so",
        "PySide6/Qt/lib/QtNetwork.framework/Versions/A/QtNetwork",
        "PySide6\\translations\\qtbase_de.qm",
        "PySide6\\opengl32sw.dll",
    )
    assert contents.needed(kept + dropped) == kept


def test_a_missing_essential_is_named():
    missing = contents.missing(entries("resources\\window.qss"))
    assert ("qtbase_pt_BR.qm" in missing, "resources/window.qss" in missing) == (True, False)


def test_notices_follow_what_is_bundled(tmp_path):
    written = notices.gather(entries(numba.__file__, QtCore.__file__), tmp_path / "licences")
    names = {f"{path.parent.name.split('-')[0]}/{path.name}" for path in tmp_path.glob("licences/*/*")}
    assert {"numba/LICENSE", "PySide6_Essentials/LGPL-3.0.txt", "Python/LICENSE.txt"} <= names
    assert not any(name.startswith("pytest") for name in names)
    assert len(written) == len(names) + 1


@pytest.mark.skipif(sys.platform != "linux", reason="only there are the system's libraries carried")
def test_a_library_with_no_notice_stops_the_build(tmp_path):
    with pytest.raises(SystemExit, match="libnobodys"):
        notices.gather(entries("/usr/lib/libnobodys.so.1"), tmp_path / "licences")


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are for Linux")
def test_the_menu_entry_names_the_program_wherever_it_lies(tmp_path):
    folder = shutil.copytree(ROOT / "packaging" / "linux", tmp_path / "my $5 tools")
    shutil.copy(ROOT / "resources" / "icons" / "loomplan.svg", folder)
    subprocess.run(["sh", folder / "add-to-menu.sh"], env=os.environ | {"XDG_DATA_HOME": str(tmp_path)}, check=True)
    lines = (tmp_path / "applications" / "loomplan.desktop").read_text().splitlines()
    assert [line for line in lines if line.startswith("Exec")] == [rf'Exec="{tmp_path}/my \\$5 tools/loomplan" %f']
    assert (tmp_path / "icons" / "hicolor" / "scalable" / "apps" / "loomplan.svg").exists()


DRAWS_THE_CHART = """
import without_opengl
without_opengl.stand_in()
from unittest.mock import Mock
from PySide6.QtWidgets import QApplication
from planner.ui.panels.bounds import BoundsChart

app, solving = QApplication([]), Mock(trace=[(0.1, 9, 1), (0.5, 7, 4)], seconds=1, trace_counts_moves=False)
chart = BoundsChart(solving)
chart._follow()
drawn = chart.grab().toImage()
chart.curves[0].hide()
print(drawn != chart.grab().toImage())
"""


def test_the_chart_is_drawn_without_opengl():
    variables = os.environ | {"PYTHONPATH": str(ROOT / "packaging")}
    done = subprocess.run([sys.executable, "-c", DRAWS_THE_CHART], cwd=ROOT, env=variables, capture_output=True)
    assert (done.stdout.strip(), b"Traceback" in done.stderr) == (b"True", False)


SORTS_AND_DECODES = """
import ctypes, sys
ctypes.CDLL(sys.argv[1])
from PySide6.QtCore import QCollator, QLocale, QStringDecoder
print(sum("libicudata" in line and sys.argv[1] not in line for line in open("/proc/self/maps")))
print([QCollator(QLocale(name)).compare("\\xe4", "z") for name in ("pt_PT", "sv_SE")])
print(QStringDecoder("windows-1254").isValid())
"""


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("as"), reason="needs Qt's own ICU, and binutils")
def test_qt_still_sorts_and_decodes_with_the_trimmed_icu_data(tmp_path):
    (whole,) = Path(QtCore.__file__).parent.glob("Qt/lib/libicudata.so.*")
    library = Path(shutil.copy(whole, tmp_path))
    icu.trim(library)
    assert library.stat().st_size < whole.stat().st_size / 2
    told = subprocess.check_output([sys.executable, "-c", SORTS_AND_DECODES, library], text=True)
    assert told.splitlines() == ["0", "[-1, 1]", "True"]
