"""What the user is doing: the workspace, the selection, editing, opening and saving."""
