"""Customizable contraction hierarchies (Dibbelt, Strasser and Wagner, 2016), with turns as in Buchhold,
Wagner, Zeitz and Zündorf (2020).

The `dissection` depends on the roads alone, the `hierarchy` also on the long runs, and only the
`customization` on costs and turns. So most edits need no more than a `repair` of that.
"""

from explorer.engine.speedups.customizable.searcher import build

__all__ = ["build"]
