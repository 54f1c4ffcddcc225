"""Changes the panes' vehicle, time and cost, without reading the file again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from explorer.engine.catalogue import Options
from explorer.graph.profile import Profile
from explorer.model.document.variants import Variant
from explorer.model.lanes import PROFILE, SEARCH
from explorer.model.messages import Change
from explorer.support.progress import Progress

if TYPE_CHECKING:
    from explorer.model.workspace.session import Session

_A_CITY_SEARCH_SECONDS = 0.04


class Profiles:
    """A pane goes on showing its old profile until the new one's graph is ready."""

    def __init__(self, session: "Session") -> None:
        self._session = session

    def change(self, pane: int | None = None, **change: Any) -> None:
        """Fields of the `Profile`, for one pane or for all."""
        self.ask(
            [
                replace(layout.wanted, **change) if pane in (None, at) else layout.wanted
                for at, layout in enumerate(self._session.layouts)
            ]
        )

    def ask(self, profiles: Sequence[Profile]) -> None:
        """One for each pane."""
        session = self._session
        if not session.document or not session.document.has_profiles:
            return
        session.jobs.cancel(PROFILE)
        for layout, profile in zip(session.layouts, profiles, strict=True):
            layout.wanted = profile
        if missing := set(profiles) - set(session.document.variants):
            self._build(missing)
            session.announce(Change.PANES)
        else:
            session.show_wanted_profiles()
            session.jobs.await_briefly(SEARCH, _A_CITY_SEARCH_SECONDS)

    def _build(self, profiles: set[Profile]) -> None:
        session = self._session
        document = session.opened
        version = document.version
        model = document.variant
        mapped = document.original.mapped
        assert mapped is not None
        methods = {
            profile: {layout.options.method for layout in session.layouts if layout.wanted == profile}
            for profile in profiles
        }

        def work(progress: Progress) -> list[Variant]:
            versions = [version.under(profile, mapped.graph_for(profile, progress)) for profile in profiles]
            variants = [model.successor(each, progress) for each in versions]
            for variant in variants:  # here, so that the new map and its route arrive together
                for method in methods[variant.version.profile]:
                    variant.engines.get(Options(method), progress)
            return variants

        def done(variants: list[Variant]) -> None:
            for variant in variants:  # there may have been edits meanwhile
                current = variant if document.version is version else variant.at(document.version)
                document.variants[variant.version.profile] = current
            self.ask([layout.wanted for layout in session.layouts])

        def give_up() -> None:
            for layout in session.layouts:
                layout.wanted = layout.profile

        def failed(error: str) -> None:
            give_up()
            session.announce(Change.PANES)
            session.complain(error)

        session.jobs.submit(PROFILE, "Applying the rules", work, done, failed, give_up)
