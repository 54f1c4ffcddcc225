"""What the mouse does on the map: one module a tool, listed in `catalogue`."""
