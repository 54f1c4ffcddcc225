"""The field's words explained, for tooltips."""

MEANINGS = {
    "Settled": "How many entries the search took from its queue. The cost of each was then final.",
    "Relaxed": "How many times the search tried a road, to see whether it leads somewhere more cheaply.",
    "Queue": "The entries that are reached but not yet settled. This is the most at any one time.",
    "Frontier": "What the search has reached but not yet settled: the entries in its queue.",
    "Search": "The time for this one query.",
    "Prepare": "The time to set the method up for this graph, which is spent once for all queries.",
    "States": "The nodes of the graph that is really searched: junctions, their copies, or roads.",
    "Arcs": "The links of the graph that is really searched.",
    "Cost": "What the route really costs, turn costs included.",
    "Verdict": "What an independent check makes of the route.",
    "Working graph": "The graph without bans that a method builds from the roads, and then searches.",
    "Baseline": "A method that is wrong on purpose, to show what the others must get right.",
    "Allowed exits": "The roads that an entry may leave by: those that no cheaper entry may take.",
    "Estimate": "A bound on the cost that remains. From both ends it is averaged, and may be negative.",
    "Sum": "The cost plus the estimate, by which the queue is ordered.",
    "Rank": "The place in the hierarchy, from 1 for the least important. The search only climbs.",
    "Origin": "Where it comes from: a line of the file, an OpenStreetMap relation, or an edit of yours.",
}
