"""PySide6 crashes when an exception leaves a Python method that Qt has called."""

import importlib
import inspect
import pkgutil

import pytest
from PySide6.QtCore import QSize

import explorer
from explorer.ui.widgets.guard import overrides
from explorer.ui.widgets.table import Table


def qt_classes():
    for found in pkgutil.walk_packages(explorer.__path__, "explorer."):
        if found.name.startswith(("explorer.app", "explorer.features", "explorer.ui")):
            module = importlib.import_module(found.name)
            for _, member in inspect.getmembers(module, inspect.isclass):
                if member.__module__ == found.name and overrides(member):
                    yield member


def test_every_override_is_guarded():
    classes = list(qt_classes())
    unguarded = [
        f"{each.__name__}.{name}"
        for each in classes
        for name in overrides(each)
        if not hasattr(getattr(each, name), "is_guarded")
    ]
    assert Table in classes and unguarded == []


@pytest.mark.parametrize("wraps", [False, True])
def test_a_failing_cell_is_reported_and_the_list_goes_on(qtbot, wraps):
    is_broken = False
    table = Table("List", ("Cell",))
    qtbot.addWidget(table)
    if wraps:
        table.wrap_rows()
    table.show_lazily(3, lambda row: (str(row / (not is_broken)),))
    table.show()
    is_broken = True
    with qtbot.captureExceptions() as caught:
        table.resize(QSize(300, 200))
        table.grab()
    is_broken = False
    assert ZeroDivisionError in {kind for kind, *_ in caught}
    assert table.model().index(2, 0).data() == "2.0"
