"""Exporting the view as a picture, as slides or as an animation."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QFormLayout, QSpinBox, QWidget

from explorer.features.files.picture import PageLayout, Picture, for_a_room, rows_beside_board
from explorer.features.files.picture_files import MOST_PAGES, save_picture
from explorer.model.workspace.selection import Hover, Selection
from explorer.ui.host.files import Files
from explorer.ui.map.camera import Camera
from explorer.ui.map.scenes import Scenes
from explorer.ui.widgets.basics import box, text_label
from explorer.ui.widgets.dialogs import ok_or_cancel

_PICTURES = {".png": "Picture", ".svg": "Vector picture", ".pdf": "PDF"}
_SIZES = {
    "Slide, 16:9": (1280, 720),
    "Slide, 4:3": (1024, 768),
    "Full HD": (1920, 1080),
    "A4, landscape": (842, 595),
    "A4, portrait": (595, 842),
}


class Slides(NamedTuple):
    size: tuple[int, int]
    every_step: bool
    explains: bool = False  # with the pseudocode and the queue


class PictureExports:
    def __init__(self, window: QWidget, files: Files, scenes: Scenes, camera: Camera) -> None:
        self._window = window
        self._files = files
        self._scenes = scenes
        self._camera = camera

    def picture(self, density: float = 1.0, slides: Slides | None = None, is_replay: bool = False) -> Picture:
        """Returns the panes as they stand. At another size, all that is in view stays in view."""
        scene = self._scenes.current()
        assert scene is not None
        narrates = slides is not None and (slides.every_step or slides.explains)
        in_full = is_replay or narrates
        scene = replace(
            scene,
            display=replace(scene.display, search=scene.display.search or in_full),
            selection=Selection() if slides or is_replay else replace(scene.selection),
            hover=Hover(),
            playback=scene.playback.frozen(),
            dims_search=scene.dims_search and not in_full,
        )
        view, rows = self._camera.viewport(density), self._camera.pane_rows
        if slides and slides.explains:
            scene = for_a_room(scene, slides.size)
            rows = rows_beside_board(scene, slides.size, np.array(view.corners()))
        layout = PageLayout.of(scene, rows, narrates, slides is not None and slides.explains)
        size = slides.size if slides else layout.page_size((view.width, view.height))
        if slides:
            width, height = layout.pane_size(size)
            view = view._replace(scale=view.scale * min(width / view.width, height / view.height))
        return Picture(scene, view, layout, size)

    def view(self) -> None:
        picture = self.picture(self._window.devicePixelRatioF())
        self._files.export("Export the view", _PICTURES, partial(save_picture, picture))

    def replay(self) -> None:
        picture = self.picture(is_replay=True)
        self._files.export("Export the replay", {".gif": "Animation"}, partial(save_picture, picture))

    def slides(self) -> None:
        shown = self.picture()
        step_count = max((search.trace.steps for search in shown.scene.searches), default=None)
        if slides := ask_for_slides(self._window, shown.size, step_count):
            write = partial(save_picture, self.picture(slides=slides), every_step=slides.every_step)
            self._files.export("Export slides", dict(reversed(_PICTURES.items())), write)


def ask_for_slides(parent: QWidget, shown: tuple[int, int], steps: int | None) -> Slides | None:
    dialog = QDialog(parent)
    dialog.setWindowTitle("Export slides")
    sizes = {"As in the window": shown, **_SIZES}
    presets = QComboBox()
    presets.addItems(list(sizes))
    width, height = (QSpinBox(minimum=240, maximum=8000, value=side) for side in shown)
    width.setAccessibleName("Width")
    height.setAccessibleName("Height")

    def take_preset(name: str) -> None:
        for field, side in zip((width, height), sizes[name], strict=True):
            field.setValue(side)

    presets.textActivated.connect(take_preset)
    every_step = QCheckBox("One page a step" + ("" if steps is None else f" ({steps + 1:,} pages)"))
    every_step.setEnabled(steps is not None and steps < MOST_PAGES)
    every_step.setToolTip(f"For a search of fewer than {MOST_PAGES} steps")
    explains = QCheckBox("With the pseudocode and the queue, in large type")
    explains.setEnabled(steps is not None)
    form = QFormLayout(dialog)
    form.addRow("&Size", presets)
    form.addRow("", box(width, text_label("×"), height))
    form.addRow("", every_step)
    form.addRow("", explains)
    form.addRow(ok_or_cancel(dialog))
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    slides = Slides((width.value(), height.value()), every_step.isChecked(), explains.isChecked())
    dialog.deleteLater()
    return slides if accepted else None
