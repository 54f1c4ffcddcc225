"""Drawing a graph; on a real map, closing roads and changing costs."""
