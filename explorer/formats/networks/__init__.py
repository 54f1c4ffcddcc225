"""Other people's networks: one importer for tables of edges, turns and nodes, behind thin adapters."""
