"""Runs Loomplan from a checkout, in a virtual environment that it makes under build/.

python run.py            open the application on the example
python run.py test       run the tests; further words go to pytest
python run.py lint       run ruff, mypy and import-linter
python run.py WORDS...   run `loomplan WORDS...`
"""

# Even Python 2 has to be able to read this file, to be told that it is too old.
import os
import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        "Loomplan needs Python 3.11 or later, and this is Python " + sys.version.split()[0] + ".\n"
        "Try `python3 run.py` (on Windows, `py run.py`), or get one of 3.11 to 3.15 from python.org."
    )

sys.path.insert(0, os.path.join(os.path.dirname(os.path.abspath(__file__)), "packaging"))

from tasks import main

sys.exit(main(sys.argv[1:]))
