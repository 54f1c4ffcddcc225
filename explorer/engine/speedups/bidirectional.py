"""Bidirectional search. On-line, the backward half runs on the method's reverse adapter."""

from explorer.engine.search.bidirectional import BidirectionalSearcher, unguided
from explorer.engine.search.labels import Scratch
from explorer.engine.search.searcher import Searcher
from explorer.engine.search.working import Working
from explorer.engine.speedups.site import Site


def build(working: Working, site: Site) -> Searcher:
    reverse, in_degree = working.make_reverse()
    forward, backward = unguided(working.adapter, working.starts), unguided(reverse, working.goals)
    scratch = Scratch(working.states, max(working.largest_degree, in_degree), directions=2)
    return BidirectionalSearcher(working, forward, backward, scratch, hierarchy=False)
