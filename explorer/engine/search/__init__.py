"""The parts that methods share: queue, Dijkstra, trace and route checker."""
