"""The mapper's lists of bans, problems and edits, and sending a fix back."""
