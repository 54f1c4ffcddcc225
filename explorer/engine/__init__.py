"""The searches. Free of Qt."""
