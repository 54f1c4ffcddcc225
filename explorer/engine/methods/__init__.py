"""One module a method or working graph."""
