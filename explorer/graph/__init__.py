"""The road graph as arrays, its bans and its geometry."""
