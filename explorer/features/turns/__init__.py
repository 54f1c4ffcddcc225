"""Inspecting a crossing, and banning, allowing and pricing its turns."""
