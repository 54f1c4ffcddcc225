import shutil
import threading
from pathlib import Path

import pytest

from explorer.formats.samples import sample_path
from tests.town import island
from tests.ui.towns import LOW_BRIDGE
from tests.ui.user import User


@pytest.fixture
def new_user(qtbot, monkeypatch):
    """Starts the application. With `resuming`, it goes on where the last one left off."""
    users = []

    def start(resuming=False):
        users.append(User(qtbot, monkeypatch))
        if resuming:
            users[-1].resume()
        return users[-1]

    yield start
    for user in users:
        user.leave()
    names = [thread.name for thread in threading.enumerate()]
    assert [name for name in names if name.startswith(("explorer", "prepare"))] == []


@pytest.fixture
def user(new_user):
    return new_user()


@pytest.fixture
def block(tmp_path):
    """The path of a copy of the sample `round-the-block`."""
    return Path(shutil.copy(sample_path("round-the-block"), tmp_path / "block.gpr"))


@pytest.fixture
def low_bridge(user, tmp_path):
    """The path of the town with the low bridge. The user has opened it, and crosses it."""
    path = tmp_path / "town.osm"
    path.write_text(LOW_BRIDGE)
    user.open(path)
    user.set_trip("n1", "n4")
    return path


@pytest.fixture
def islander(user, tmp_path):
    """The user, with the island open."""
    user.open(island(tmp_path))
    return user
