"""OpenStreetMap's web services and editors."""
