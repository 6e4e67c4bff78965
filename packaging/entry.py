"""Where the bundle's programs start."""

import os
import sys

from planner.cli import main

# By name, so that numba is imported only when a solve needs it.
os.environ["NUMBA_CACHE_LOCATOR_CLASSES"] = "kernel_cache.SourceLocator"

sys.exit(main())
