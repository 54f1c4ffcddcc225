"""The panes, their searches, and the timeline on which these are replayed."""
