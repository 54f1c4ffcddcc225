"""Exporting the view as a picture, as slides or as an animation."""

import copy
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from explorer.features.files.picture import Picture, Sheet
from explorer.features.files.picture_files import MOST_PAGES, save_picture
from explorer.ui.host.commands import Command, Commands, Section
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box, text_label

_PICTURES = {".png": "Picture", ".svg": "Vector picture", ".pdf": "PDF"}
_SIZES = {
    "Slide, 16:9": (1280, 720),
    "Slide, 4:3": (1024, 768),
    "Full HD": (1920, 1080),
    "A4, landscape": (842, 595),
    "A4, portrait": (595, 842),
}


class Layout(NamedTuple):
    size: tuple[int, int]
    every_step: bool


def add_commands(commands: Commands) -> None:
    view, slides, replay = (partial(act, commands) for act in (_export_view, _export_slides, _export_replay))
    commands.add(
        Section.EXPORT,
        Command("export-view", "The &view as PNG, SVG or PDF…", view, "Ctrl+E", commands.is_open),
        Command("export-slides", "S&lides: any size, or one page a step…", slides, "", commands.is_open),
        Command("export-replay", "The re&play as an animation…", replay, "", commands.has_answer),
    )


def picture_of(stage: Stage, density: float = 1.0, layout: Layout | None = None) -> Picture:
    """The panes as they stand. At another size, all that is in view stays in view."""
    scene = stage.scene()
    assert scene is not None
    look = replace(
        scene.look, pointed_edge=None, route_grip=None, explained=copy.deepcopy(scene.look.explained)
    )
    scene = replace(scene, look=look, playback=copy.copy(scene.playback))
    sheet = Sheet.of(scene, stage.arrangement, narrates=layout is not None and layout.every_step)
    view = stage.camera.viewport(*stage.camera.size, density)
    if layout:
        width, height = sheet.pane_size(layout.size)
        scale = view.scale * min(width / view.width, height / view.height)
        view = view._replace(width=width, height=height, scale=scale).snapped()
    return Picture(scene, view, sheet)


def _export_view(commands: Commands) -> None:
    picture = picture_of(commands.stage, commands.window.devicePixelRatioF())
    commands.files.export("Export the view", _PICTURES, partial(save_picture, picture))


def _export_replay(commands: Commands) -> None:
    picture = picture_of(commands.stage)
    commands.files.export("Export the replay", {".gif": "Animation"}, partial(save_picture, picture))


def _export_slides(commands: Commands) -> None:
    document, answer = commands.session.document, commands.session.answer
    steps = max(run.trace.steps for run in answer.runs) if answer else None
    layout = ask_for_layout(commands.window, picture_of(commands.stage).size, steps)
    if layout and commands.session.document is document:
        picture = picture_of(commands.stage, layout=layout)
        write = partial(save_picture, picture, every_step=layout.every_step)
        commands.files.export("Export slides", dict(reversed(_PICTURES.items())), write)


def ask_for_layout(parent: QWidget, shown: tuple[int, int], steps: int | None) -> Layout | None:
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
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    form = QFormLayout(dialog)
    form.addRow("&Size", presets)
    form.addRow("", box(width, text_label("×"), height))
    form.addRow("", every_step)
    form.addRow(buttons)
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    layout = Layout((width.value(), height.value()), every_step.isChecked())
    dialog.deleteLater()
    return layout if accepted else None
