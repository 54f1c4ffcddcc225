"""The controls that choose a method, a profile or a place, wherever they stand."""
