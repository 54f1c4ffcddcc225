"""The map: a pyqtgraph scene, one module a layer."""

import PySide6.QtWidgets  # noqa: F401  (pyqtgraph takes the Qt binding that is already imported)
