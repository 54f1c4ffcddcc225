"""A restart brings back the file, the pins, the panes and the camera."""

from explorer.formats.samples import PREFIX
from explorer.model.messages import Message
from explorer.ui.host.settings import LastView, Settings
from explorer.ui.stage import Stage

FIRST_SAMPLE = f"{PREFIX}helsinki"
_LAYERS = ("background", "labels", "bans", "policy_uturns", "prepared", "legend")


def remember(stage: Stage, settings: Settings) -> None:
    session = stage.session
    if (document := session.document) and document.location:
        layers = {name: getattr(stage.focus.look, name) for name in _LAYERS}
        camera = tuple(stage.camera.state())
        settings.store_last_view(
            LastView(document.location, document.file_profile, session.setup(), camera, layers)
        )


def resume(stage: Stage, settings: Settings) -> None:
    """The first start, or one whose last file has gone, shows the first sample."""
    session = stage.session
    if (last := settings.last_view()) is None:
        session.storage.open(FIRST_SAMPLE)
        return

    def failed(error: str) -> None:
        message = Message(f"The graph from last time does not open. {error}")
        session.storage.open(FIRST_SAMPLE, then=lambda: session.on_message(message))

    stage.focus.set(**{name: shown for name, shown in last.layers.items() if name in _LAYERS})
    session.storage.open(
        last.location, last.setup, last.profile, lambda: stage.camera.restore(last.camera), failed
    )
