"""Comparing methods side by side, and the study."""
