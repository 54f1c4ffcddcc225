"""Teaching a method: its steps, its working graph, and predicting."""
