"""The window's frame, and the list of its features."""
