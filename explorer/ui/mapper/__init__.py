"""The window's part of the mapper's tools."""
