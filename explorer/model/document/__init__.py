"""What is open: the graph, its edits, the trip and their history."""
