"""What the features share on screen: widgets, painting, the map, and the host that they register with."""

import os

os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"  # or pyqtgraph takes whichever Qt binding it finds first
