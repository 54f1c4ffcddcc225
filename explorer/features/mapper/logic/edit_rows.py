"""The rows of the list of edits: each edit in words, and what becomes of it in OpenStreetMap."""

from typing import NamedTuple

from explorer.formats.osm.edits.change import CONTAINED, USE_AN_EDITOR, Outcome, change_for
from explorer.graph import commands
from explorer.graph.edits.edit_list import edits_of, needless_edits, work_of
from explorer.graph.graph import Graph
from explorer.graph.source.work import Edit, Misfit, Scope
from explorer.model.online.links import OsmObject, is_from_osm, junction_object, road_object
from explorer.model.rules.edit_words import edit_title

NO_FIT = "does not fit"
_NO_WAYS = "A converted file knows no ways or versions. Open the extract itself, or use an editor."


class EditRow(NamedTuple):
    edit: Edit | Misfit
    title: str
    status: str
    remark: str
    edges: tuple[int, ...] = ()  # by number; none if this graph lacks one
    position: tuple[float, float] | None = None  # where it is, or was
    subject: OsmObject | None = None  # what to open in an editor

    @property
    def needs_attention(self) -> bool:
        return self.status in (NO_FIT, CONTAINED, USE_AN_EDITOR)


def edit_rows(graph: Graph) -> list[EditRow]:
    """Returns those that do not fit, and then the others in the order in which they were made."""
    rows = [
        EditRow(each, _capitalised(each.title), NO_FIT, f"{_capitalised(each.reason)}.", (), each.position)
        for each in work_of(graph).misfits
    ]
    return rows + [_row(graph, edit, _outcome(graph, edit)) for edit in edits_of(graph)]


def _outcome(graph: Graph, edit: Edit) -> Outcome:
    if graph.mapped:
        return change_for(graph).outcomes[edit]
    if edit in needless_edits(graph):
        return Outcome(CONTAINED, "The source already says this.")
    return Outcome(USE_AN_EDITOR, _NO_WAYS) if is_from_osm(graph) else Outcome("", "")


def _row(graph: Graph, edit: Edit, outcome: Outcome) -> EditRow:
    edge_ids = commands.edges_named(edit.command)
    numbers = graph.find_edges(edge_ids).tolist()
    edges = tuple(numbers) if min(numbers, default=0) >= 0 else ()
    subject = None
    if outcome.relation and outcome.action != USE_AN_EDITOR:
        subject = OsmObject("relation", outcome.relation)
    elif len(edge_ids) > 1:
        subject = junction_object(graph, edge_ids[0])
    elif edges:
        subject = road_object(graph, edges[0])
    ends = graph.mapped.ends_of(edge_ids[0]) if graph.mapped and edge_ids else None
    position = graph.mapped.node_position(ends[1]) if graph.mapped and ends and not edges else None
    scope = f", for {edit.scope}" if edit.scope != Scope() else ""
    title = _capitalised(edit_title(graph, edit)) + scope
    return EditRow(edit, title, outcome.action, outcome.remark, edges, position, subject)


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
