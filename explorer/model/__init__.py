"""What the window shows and edits. Free of Qt."""
