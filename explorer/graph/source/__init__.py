"""What a graph remembers of its file: the profile, ids, background and report, and the user's work on it."""
