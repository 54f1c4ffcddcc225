"""Turns, restrictions and closed roads, as the window names and marks them."""
