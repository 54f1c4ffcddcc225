"""Projects: a user's edits and view, stored apart from the source that they leave untouched."""
