"""One map, or up to four side by side."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from explorer.model.changes import Change
from explorer.model.session import MOST_PANES
from explorer.ui.cards.card import Card
from explorer.ui.cards.strip import Strip
from explorer.ui.legend_band import LegendBand
from explorer.ui.map.view import MapView
from explorer.ui.picture import grid_shape
from explorer.ui.stage import Stage
from explorer.ui.widgets import box, having

_INSET = 12
_NARROWEST_PANE = 330


class Panes(QWidget):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        having(self, objectName="panes")
        self._stage, self._shape = stage, (0, 0)
        self._grid = QGridLayout()
        self.legend = LegendBand(stage)
        self.setLayout(column := box(self.legend, down=True, spacing=0))
        column.insertLayout(0, self._grid, stretch=1)
        self.legend.hide()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(2)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.maps: list[MapView] = []
        self.strips: list[Strip] = []
        self._holders: list[QWidget] = []
        self._add_pane()
        self.card = Card(stage)
        self.card.setParent(self.maps[0])
        self.maps[0].floating = self.card
        self.card.move(_INSET, _INSET)
        stage.session.listen(Change.PANES | Change.DOCUMENT, self._arrange)
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _add_pane(self) -> None:
        pane = len(self.maps)
        self.maps.append(MapView(self._stage, pane))
        self.strips.append(Strip(self._stage, pane))
        layout = box(self.strips[-1], self.maps[-1], down=True, spacing=0)
        layout.setStretch(1, 1)
        self._holders.append(QWidget(self))
        self._holders[-1].setLayout(layout)

    def _arrange(self) -> None:
        session = self._stage.session
        count = len(session.panes)
        self.card.setVisible(count == 1 and session.document is not None)
        fits_a_row = self.width() > max(2.4 * self.height(), count * _NARROWEST_PANE)
        columns, rows = (count, 1) if fits_a_row else grid_shape(count)
        if (columns, rows) == self._shape:
            return
        self._shape = self._stage.arrangement = (columns, rows)
        self._stage.camera.covered_corner = (self.card.width() + _INSET, 200) if count == 1 else (0, 0)
        while len(self.maps) < count:
            self._add_pane()
        for pane, holder in enumerate(self._holders):
            self._grid.removeWidget(holder)
            self.strips[pane].setVisible(count > 1)
            holder.setVisible(pane < count)
            if pane < count:
                self._grid.addWidget(holder, *divmod(pane, columns))
            else:
                self.maps[pane].release()
        for line in range(MOST_PANES):
            self._grid.setColumnStretch(line, line < columns)
            self._grid.setRowStretch(line, line < rows)
