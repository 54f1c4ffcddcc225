"""A graph in the plane of the map: its lines, its scenery, and finding places on it."""
