"""Alternative routes, by via states (Abraham, Delling, Goldberg and Werneck).

`finder` chooses them. It takes its candidates from `candidates`, which grows the `trees`, and it tests
them with `local_optimality`. All search the edge graph, so bans and turn costs hold across the via state.
"""
