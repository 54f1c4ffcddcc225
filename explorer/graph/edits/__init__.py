"""Applying commands to a graph, and finding those that led to an edited one."""
