"""Where things lie: the plane and the globe, coordinate systems, and positions for nodes that have none."""
