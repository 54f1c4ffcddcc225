"""The part of this feature that needs no Qt."""
