"""Routing a trip: its pins and fields, the result, and the directions."""
