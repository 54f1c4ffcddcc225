"""The map: one module a layer."""
