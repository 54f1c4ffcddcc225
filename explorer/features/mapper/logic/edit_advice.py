"""Tells at once if a new edit cannot go back to OpenStreetMap as it is, or would say more than was asked."""

from collections.abc import Callable
from functools import partial

from explorer.graph import commands
from explorer.graph.edits.edit_list import edits_of
from explorer.graph.edits.editing import apply
from explorer.graph.graph import Graph
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.variants import Version
from explorer.model.messages import Message, Messages, Offer
from explorer.model.online.links import OsmObject, junction_object
from explorer.model.workspace.editor import Editor
from explorer.support.jobs import Jobs, Lane

_ADVISING = Lane("advice")


class EditAdvice:
    def __init__(
        self,
        jobs: Jobs,
        messages: Messages,
        document: OpenDocument,
        editor: Editor,
        editors_for: Callable[[OsmObject], tuple[Offer, ...]],
    ) -> None:
        self._jobs = jobs
        self._messages = messages
        self._document = document
        self._editor = editor
        self._editors_for = editors_for

    def follow_edit(self) -> None:
        document = self._document.current
        self._jobs.cancel(_ADVISING)
        if document.has_profiles and document.history.done and not document.history.undone:
            before = document.history.done[-1].before.version
            if before.source is document.version.source:
                work = partial(self._advice, before, document.version.graph)
                self._jobs.submit(_ADVISING, "", lambda _: work(), self._tell)

    def _tell(self, advice: Message | None) -> None:
        if advice:
            self._messages.post(advice)

    def _advice(self, before: Version, graph: Graph) -> Message | None:
        from explorer.formats.osm.edits.change import USE_AN_EDITOR, change_for  # few runs need it
        from explorer.formats.osm.edits.splitting import NO_VERSIONS

        known = {edit.command for edit in edits_of(before.graph)}
        for edit in edits_of(graph):
            if edit.command in known or not isinstance(edit.command, commands.Ban | commands.Allow):
                continue
            outcome = change_for(graph).outcomes[edit]
            if outcome.remark == NO_VERSIONS and known:
                return None  # it holds for the whole file, so the first edit has said it
            if outcome.action == USE_AN_EDITOR:
                junction = junction_object(graph, edit.command.run[0])
                text = f"It holds here, but cannot be exported. {outcome.remark}"
                return Message(text, offers=self._editors_for(junction) if junction else ())
            if outcome.kept_u_turn:
                text = "That sign also forbade the U-turn. It stays banned, by a sign of its own."
                return Message(
                    text, offers=(("Allow the U-turn too", partial(self._allow, outcome.kept_u_turn)),)
                )
        return None

    def _allow(self, run: commands.EdgeIds) -> None:
        self._editor.edit("allow the U-turn", lambda graph: apply(graph, [commands.Allow(run)]))
