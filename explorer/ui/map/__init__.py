"""The map: a pyqtgraph scene, one module a layer."""
