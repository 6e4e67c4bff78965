"""Where the bundle's programs start."""

import os
import sys

import without_opengl
from planner.cli import main
from shipped_kernels import PORTABLE

os.environ.update(PORTABLE)
without_opengl.stand_in()
sys.exit(main())
