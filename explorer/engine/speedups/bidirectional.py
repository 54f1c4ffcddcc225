"""Bidirectional search. On-line, the backward half runs on the method's reverse adapter."""

from explorer.engine.search.bidirectional import BidirectionalSearcher, Side
from explorer.engine.search.labels import Scratch
from explorer.engine.search.searcher import Searcher
from explorer.engine.search.working import Working
from explorer.engine.speedups.preparation import Preparation


def build(working: Working, preparation: Preparation) -> Searcher:
    reverse, in_degree = working.make_reverse()
    scratch = Scratch(working.states, max(working.largest_degree, in_degree), directions=2)
    return BidirectionalSearcher(working, Side(working.adapter), Side(reverse), scratch, hierarchy=False)
