"""Where the bundle's programs start."""

import os
import sys

from planner.cli import main
from shipped_kernels import PORTABLE

os.environ.update(PORTABLE)
sys.exit(main())
