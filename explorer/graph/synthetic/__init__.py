"""Seeded networks and bans, for studies and benchmarks."""
