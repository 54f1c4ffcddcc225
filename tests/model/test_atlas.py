import numpy as np
import pytest

import explorer
from explorer.graph.synthetic.generator import generate
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import lengths_along
from explorer.support.progress import silent


def test_every_edge_lies_on_one_road_and_a_loop_is_not_its_own_reverse(tmp_path):
    chain = (f"e{2 * n}: n{n} -> n{n + 1}\ne{2 * n + 1}: n{n + 1} -> n{n}" for n in range(200))
    (tmp_path / "a.gpr").write_text("\n".join([*chain, "e900: n5 -> n5", "e901: n0 -> n9"]))
    graph = explorer.load(tmp_path / "a.gpr")
    atlas = Atlas(graph, silent)
    assert len(atlas.road_edge) == 202
    assert all(atlas.directions(road).count(edge) == 1 for edge, road in enumerate(atlas.edge_road))


@pytest.mark.parametrize(("start", "end"), [(0.25, 0.75), (0.0, 0.0), (1.0, 1.0), (0.5, 0.5)])
def test_a_line_is_cut_at_shares_of_its_edge(start, end):
    atlas = Atlas(generate(400, 1), silent)
    whole, part = atlas.line_of([7]), atlas.line_of([7], start, end)
    length = lengths_along(whole)[-1]
    assert lengths_along(part)[-1] == pytest.approx((end - start) * length, abs=1e-6)
    assert np.hypot(*(part[0] - whole[0])) == pytest.approx(start * length, abs=1e-6)
