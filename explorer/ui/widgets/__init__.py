"""General widgets, the theme and the keys. They know nothing of graphs."""
