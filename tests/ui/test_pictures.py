"""Pictures of the view, from the window and from the command line."""

import re
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

from explorer.cli.render import render
from explorer.engine.catalogue import METHODS
from explorer.support.errors import InputError

TRIP = ("--from", "n1", "--to", "n3")


def rendered(*arguments):
    return CliRunner().invoke(render, list(map(str, arguments)), catch_exceptions=False)


def test_the_view_and_its_replay_are_exported(user, tmp_path):
    user.open("sample:helsinki")
    user.do("add-pane")
    user.do("end")
    for what, name in (("view", "a.png"), ("replay", "a.gif")):
        user.answer_with(path=tmp_path / name)
        user.do(f"export-{what}")
        assert "Exported" in user.message
    assert (np.array(Image.open(tmp_path / "a.png")) == user.colour("route")).all(axis=2).sum() > 500
    with Image.open(tmp_path / "a.gif") as replay:
        assert replay.n_frames > 30


@pytest.mark.parametrize("sample", ["round-the-block", "helsinki"])
def test_svg_and_pdf_hold_vectors_and_text(user, tmp_path, sample):
    user.open(f"sample:{sample}")
    for name in ("view.svg", "view.pdf"):
        user.answer_with(path=tmp_path / name)
        user.do("export-view")
    elements = list(ElementTree.parse(tmp_path / "view.svg").iter())
    tags = [element.tag.split("}")[1] for element in elements]
    assert "image" not in tags and tags.count("path") + tags.count("polyline") > 5
    assert any("Node splitting" in (element.text or "") for element in elements)
    pdf = (tmp_path / "view.pdf").read_bytes()
    assert b"/Font" in pdf and b"/Subtype /Image" not in pdf


def test_an_export_has_the_arrangement_of_the_view(user, tmp_path):
    user.open("sample:round-the-block")
    user.compare("node-splitting", "edge-graph", "multi-label", "naive")
    user.resize(2000, 560)
    assert user.arrangement == (4,)
    user.answer_with(path=tmp_path / "row.png")
    user.do("export-view")
    assert Image.open(tmp_path / "row.png").width == pytest.approx(4 * user.map_sizes[0][0], abs=8)


def test_slides_have_the_chosen_size_and_one_page_a_step(user, tmp_path):
    user.open("sample:round-the-block")
    user.answer_with_slides((842, 595), every_step=True)
    user.answer_with(path=tmp_path / "steps.pdf")
    user.do("export-slides")
    boxes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", (tmp_path / "steps.pdf").read_bytes())
    assert boxes == [(b"842", b"595")] * (user.step_count() + 1)


def test_a_caption_counts_up_to_its_moment_and_keeps_the_outcome_back(user):
    user.open("sample:helsinki")
    title, counts, _ = user.caption(40)
    assert counts.startswith("40 settled") and "min" not in title
    assert "min" in user.caption(user.step_count())[0]


def test_render_writes_each_step_and_takes_places_and_stops(qapp, tmp_path):
    rendered("sample:round-the-block", tmp_path / "s.png", *TRIP, "--steps", "--size", "500x400")
    steps = [np.array(Image.open(path)) for path in sorted(tmp_path.glob("s-*.png"))]
    assert len(steps) > 5 and steps[0].shape == (400, 500, 3)
    assert all((before != after).any() for before, after in pairwise(steps))
    rendered("sample:round-the-block", tmp_path / "a.svg", "--from", "e1@0.5", "--via", "n5", "--to", "n3")
    assert "— 9" in (tmp_path / "a.svg").read_text("utf-8")


def test_render_refuses_steps_that_it_cannot_write(qapp, tmp_path):
    with pytest.raises(InputError, match="no steps"):
        rendered("sample:round-the-block", tmp_path / "a.pdf", "--steps")
    with pytest.raises(InputError, match="one page a step needs"):
        rendered("sample:round-the-block", tmp_path / "a.gif", *TRIP, "--steps")
    assert not list(tmp_path.iterdir())


def test_an_exported_replay_keeps_the_search_that_the_route_workspace_dims(user, tmp_path):
    user.open("sample:helsinki")
    searched = {}
    for what, name in (("view", "a.png"), ("replay", "a.gif")):
        user.answer_with(path=tmp_path / name)
        user.do(f"export-{what}")
        with Image.open(tmp_path / name) as picture:
            picture.seek(getattr(picture, "n_frames", 1) - 1)
            gaps = np.abs(np.array(picture.convert("RGB")).astype(int) - user.colour("forward"))
        searched[what] = int((gaps.max(axis=2) < 16).sum())
    assert searched["view"] < 100 and searched["replay"] > 1000


def test_render_draws_six_methods(qapp, tmp_path):
    methods = [word for method in METHODS for word in ("--method", method)]
    rendered("sample:round-the-block", tmp_path / "a.svg", *TRIP, *methods)
    assert "F: Naive" in (tmp_path / "a.svg").read_text("utf-8")


def test_slides_leave_out_the_selection_and_draw_a_new_ban_like_any_other(user, tmp_path):
    def slide(name):
        user.answer_with_slides((1280, 720), every_step=False)
        user.answer_with(path=tmp_path / name)
        user.do("export-slides")
        return np.array(Image.open(tmp_path / name))

    user.open("sample:naive-fails")
    user.do("start")
    before = slide("before.png")
    user.inspect("e3")
    user.ban("e3", "e5")
    user.do("start")
    just_made = slide("new.png")
    user.do("cancel")
    assert np.array_equal(just_made, slide("later.png"))
    red = [(picture == user.colour("ban")).all(axis=2).sum() for picture in (before, just_made)]
    assert red[1] > 1.3 * red[0]


def test_a_slide_can_have_the_pseudocode_and_the_queue_in_large_type(qapp, tmp_path):
    options = ("--speedup", "bidirectional", "--steps", "--pseudocode", "--size", "1280x720")
    rendered("sample:round-the-block", tmp_path / "s.svg", *TRIP, *options)
    page = ElementTree.parse(min(tmp_path.glob("s-*1.svg")))
    sizes = {
        text.text: float(text.get("font-size")) for text in page.iter("{http://www.w3.org/2000/svg}text")
    }
    for start in ("Step 1 of", "Forward: 1 entry", "otherwise drop it", "No meeting yet"):
        assert next(size for text, size in sizes.items() if text.startswith(start)) >= 18
