"""GraphML, as OSMnx and NetworkX save and read it (docs/importing.md)."""
