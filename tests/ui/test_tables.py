"""A table of edges opens in the window, by its own ids."""

EDGES = "id,source,target,cost\nx,A,B,1\ny,B,C,1\nz,A,C,9\n"
TURNS = "from_edge,to_edge\nx,y\n"


def test_the_window_asks_for_columns_and_a_project_remembers_them(user, new_user, tmp_path):
    (tmp_path / "roads.csv").write_text(EDGES.replace("id,source,target,cost", "road,here,there,minutes"))
    (tmp_path / "mine.csv").write_text(TURNS)
    user.answer_with_columns({"Id": "road", "Cost": "minutes"}, turns="mine.csv")
    user.open(tmp_path / "roads.csv")
    user.set_trip("A", "C")
    assert user.route().original_edges == ["z"]
    user.answer_with(path=tmp_path / "work")
    user.do("save")

    again = new_user()
    again.open(tmp_path / "work.gprproj")
    assert (again.route().cost, again.route().original_nodes) == (9, ["A", "C"])


def test_turns_beside_the_edges_are_taken_and_can_be_left_out(user, tmp_path):
    (tmp_path / "edges.csv").write_text(EDGES)
    (tmp_path / "turns.csv").write_text(TURNS)
    user.open(tmp_path / "edges.csv")
    assert user.graph.bans.size == 1
    user.answer_with_columns({}, turns="")
    user.do("tables")
    assert user.graph.bans.size == 0
