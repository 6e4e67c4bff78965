"""Where the bundle's programs start."""

import sys

from planner.cli import main

sys.exit(main())
