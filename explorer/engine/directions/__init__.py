"""A route as a driver is told it.

`roads` describes the roads and junctions passed, `choices` decides what to say at each, `joining` makes one
cue of those that belong together, and `sentences` puts them in words. `telling` calls them in that order.
"""
