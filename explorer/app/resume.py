"""A restart brings back the file, the pins, the workspace, the contestants and the camera."""

from explorer.formats.samples import PREFIX
from explorer.model.workspace.display import SWITCHES
from explorer.ui.host.host import Host
from explorer.ui.host.settings import LastView

FIRST_SAMPLE = f"{PREFIX}helsinki"


def remember(host: Host) -> None:
    if host.is_open() and (document := host.document.current).location:
        profile = document.file_profile(host.panes.active.profile)
        layers = {name: getattr(host.display, name) for name in SWITCHES}
        setup = host.storage.present_setup()
        host.settings.store_last_view(
            LastView(document.location, profile, setup, host.camera.state(), layers)
        )


def resume(host: Host) -> None:
    """The first start, or one whose last file has gone, shows the first sample."""
    storage = host.storage
    if (last := host.settings.last_view()) is None:
        storage.open(FIRST_SAMPLE)
        return

    def failed(error: str) -> None:
        text = f"The graph from last time does not open. {error}"
        storage.open(FIRST_SAMPLE, then=lambda: host.messages.tell(text))

    for name in last.layers.keys() & SWITCHES:
        setattr(host.display, name, last.layers[name])
    storage.open(last.location, last.setup, last.profile, lambda: host.camera.restore(last.camera), failed)
