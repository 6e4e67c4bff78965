"""Time and memory to read an order book, by format and size.

Usage: python -m tests.benchmarks.reading

Each figure is the processor time of the best of three reads in a fresh process, and the growth of that process's
peak memory over its first read. xls is measured where LibreOffice is there to write it.
"""

import resource
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from planner.files.reading import ReadOptions, read_book
from tests.planner.files.reading import writers

SIZES = (2_500, 5_000, 10_000)
START = date(2027, 1, 4)
HEADER = ["Order", "Customer", "Article", "Hours", "Release", "Due", "Late penalty", "Remarks"]
WRITERS = {"xlsx": writers.xlsx, "xlsb": writers.xlsb, "ods": writers.ods, "csv": writers.text, "html": writers.html}


def rows(count):
    yield HEADER
    for n in range(count):
        release = START + timedelta(n % 200)
        yield [
            f"OF-{n}",
            f"Customer {n % 90}",
            f"A{n % 40}",
            8 + n / 2,
            release,
            release + timedelta(20),
            n % 5,
            "rush",
        ]


def peak_megabytes():
    # Linux hands a parent's peak down to its child, but not this figure.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def measure(path):
    before, seconds, peaks = peak_megabytes(), [], []
    for _ in range(3):
        began = time.process_time()
        count = len(read_book(path, ReadOptions(start=START, looms=100)).book.orders)
        seconds.append(time.process_time() - began)
        peaks.append(peak_megabytes())
    print(f"{path.suffix[1:]:5} {count:6} orders {min(seconds):5.2f} s {peaks[0] - before:4.0f} MB")


def main():
    with tempfile.TemporaryDirectory() as folder:
        for count in SIZES:
            for extension, write in WRITERS.items():
                Path(folder, f"{count:05}.{extension}").write_bytes(write({"Orders": list(rows(count))}))
        if shutil.which("soffice"):
            profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
            convert = ["soffice", profile, "--headless", "--convert-to", "xls", "--outdir", folder]
            subprocess.run([*convert, *Path(folder).glob("*.xlsx")], check=True, capture_output=True)
        for path in sorted(Path(folder).glob("*.*"), key=lambda path: (path.suffix, path.name)):
            subprocess.run([sys.executable, "-m", __spec__.name, path], check=True)


if __name__ == "__main__":
    measure(Path(sys.argv[1])) if len(sys.argv) > 1 else main()
