"""The other ways: the alternatives that are legal, and what forbids those that would be cheaper."""
