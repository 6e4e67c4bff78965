"""pyqtgraph imports Qt's OpenGL modules, which take 10 MB and which Loomplan's chart never calls."""

import sys
from types import ModuleType

MODULES = ("PySide6.QtOpenGL", "PySide6.QtOpenGLWidgets")


def stand_in() -> None:
    """Put empty modules in their place. pyqtgraph only derives some classes from the widget."""
    for name in MODULES:
        sys.modules[name] = module = ModuleType(name)
        vars(module)["QOpenGLWidget"] = type("QOpenGLWidget", (), {})
