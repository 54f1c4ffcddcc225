"""A person at the window. Only this package knows how the window is built; tests say what is done and seen.

A *spot* is a position on the first map, in pixels. A *point* is a position in the graph's plane.
Nodes and edges go by their names, such as "n1" and "e1"; controls and lists by their accessible names.
"""

from tests.helpers import LESSONS
from tests.ui.user.controls import Controls
from tests.ui.user.dialogs import Dialogs
from tests.ui.user.edits import Edits
from tests.ui.user.eyes import Eyes
from tests.ui.user.faults import Faults
from tests.ui.user.files import Files
from tests.ui.user.hands import Hands
from tests.ui.user.internals import Internals
from tests.ui.user.layout import Layout
from tests.ui.user.lists import Lists
from tests.ui.user.places import Places
from tests.ui.user.searches import Searches
from tests.ui.user.texts import Texts

__all__ = ["LESSONS", "User"]


class User(Hands, Controls, Lists, Texts, Eyes, Places, Layout, Searches, Edits, Files, Dialogs):
    @property
    def faults(self):
        """What a test can make go wrong."""
        return Faults(self._window, self._monkeypatch)

    @property
    def internals(self):
        """What no person sees. Only for test_scene.py."""
        return Internals(self._window, self._monkeypatch)
