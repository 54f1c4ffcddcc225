"""The box of a download: a place's own, a square round its centre, or one that the user types."""

from psygnal import Signal
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QButtonGroup, QDoubleSpinBox, QRadioButton, QSpinBox, QWidget

from explorer.features.files.logic.nominatim import FoundPlace
from explorer.features.files.logic.overpass import LARGEST_KM2, DownloadArea, box_round
from explorer.graph.source.profile import Box
from explorer.ui.widgets.basics import box, text_label

_EDGES = {"West": 180, "South": 90, "East": 180, "North": 90}
_USUAL_KM = 15  # most towns, and small enough for their buildings


class BoxPicker(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._place: FoundPlace | None = None
        self._whole = QRadioButton("The &place's box")
        self._round = QRadioButton("Round its &centre")
        self._typed = QRadioButton("&My own box")
        choices = QButtonGroup(self)
        for choice in (self._whole, self._round, self._typed):
            choices.addButton(choice)
        choices.buttonClicked.connect(lambda _: self._fill())
        self._km = QSpinBox(suffix=" km across", minimum=1, maximum=int(LARGEST_KM2**0.5), value=_USUAL_KM)
        self._km.setAccessibleName("Kilometres across")
        self._km.valueChanged.connect(lambda _: self._round.click())
        self._edges = [self._edge_field(name, limit) for name, limit in _EDGES.items()]
        for field in (self._km, *self._edges):
            field.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        edges = box()
        for name, field in zip(_EDGES, self._edges, strict=True):
            edges.addWidget(text_label(name, "muted"))
            edges.addWidget(field, 1)
        self.setLayout(
            box(box(self._whole, self._round, self._km, self._typed, None, spacing=12), edges, down=True)
        )

    def _edge_field(self, name: str, limit: int) -> QDoubleSpinBox:
        field = QDoubleSpinBox(decimals=5, minimum=-limit, maximum=limit, singleStep=0.01, suffix="°")
        field.setLocale(QLocale.c())  # coordinates are written with a point everywhere else
        field.setAccessibleName(name)
        field.valueChanged.connect(lambda _: self._typed.click())
        return field

    @property
    def box(self) -> Box:
        west, south, east, north = (field.value() for field in self._edges)
        return west, south, east, north

    @property
    def is_stand_in(self) -> bool:
        """Whether the box lies round the centre of a place that is too large."""
        return self._round.isChecked() and self._is_too_large()

    def _is_too_large(self) -> bool:
        return self._place is not None and DownloadArea(self._place.box).km2 > LARGEST_KM2

    def show_place(self, place: FoundPlace | None) -> None:
        self._place = place
        has_centre = place is not None and place.centre is not None
        self.setVisible(place is not None)
        self._round.setEnabled(has_centre)
        self._km.setEnabled(has_centre)
        (self._round if has_centre and self._is_too_large() else self._whole).setChecked(True)
        self._fill()

    def _fill(self) -> None:
        if (place := self._place) and not self._typed.isChecked():
            centre = place.centre if self._round.isChecked() else None
            for field, edge in zip(
                self._edges, box_round(centre, self._km.value()) if centre else place.box, strict=True
            ):
                field.blockSignals(True)
                field.setValue(edge)
                field.blockSignals(False)
        self.changed.emit()
