"""What stands with each pane: its choices, and what its search found."""
