"""OpenStreetMap import for a car (docs/importing.md)."""
