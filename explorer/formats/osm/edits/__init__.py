"""What a user's edits mean for an extract: changes to its relations, which can be sent back."""
