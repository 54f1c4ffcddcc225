"""One map, or up to four side by side."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from explorer.app.legend_band import LegendBand
from explorer.app.pane_header import Strip
from explorer.features.files.picture import grid_shape
from explorer.features.route.result_section import INSET, Card
from explorer.model.messages import Change
from explorer.model.workspace.session import MOST_PANES
from explorer.ui.map.view import MapView
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box

_NARROWEST_PANE = 330
_LOWEST_MAP = 60  # so that four panes and a panel fit 1920x1080 at scale factor 2
_USUAL_CARD_HEIGHT = 230
_ROW_FROM_ASPECT = 2.4  # of the room: from here on, panes stand in one row


class Panes(QWidget):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self.setObjectName("panes")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._stage = stage
        self._arranged: tuple = ()
        self._wants_strips = False
        self._grid = QGridLayout()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(2)
        self.legend = LegendBand(stage)
        self.legend.hide()
        column = box(self.legend, down=True, spacing=0)
        column.insertLayout(0, self._grid, stretch=1)
        self.setLayout(column)
        self.maps: list[MapView] = []
        self.strips: list[Strip] = []
        self._holders: list[QWidget] = []
        self._add_pane()
        self.card = Card(stage)
        self.card.float_over(self.maps[0])
        self.maps[0].floating = self.card
        stage.session.listen(Change.PANES | Change.DOCUMENT, self._arrange)
        self._arrange()

    def use_strips(self, wanted: bool) -> None:
        """Also above a single map, so that no card covers it."""
        self._wants_strips = wanted
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _add_pane(self) -> None:
        pane = len(self.maps)
        self.maps.append(MapView(self._stage, pane))
        self.maps[-1].setMinimumHeight(_LOWEST_MAP)
        self.strips.append(Strip(self._stage, pane))
        layout = box(self.strips[-1], self.maps[-1], down=True, spacing=0)
        layout.setStretch(1, 1)
        self._holders.append(QWidget(self))
        self._holders[-1].setLayout(layout)

    def _arrange(self) -> None:
        stage = self._stage
        count = len(stage.session.panes)
        has_card = count == 1 and not self._wants_strips
        self.card.setVisible(has_card and stage.session.document is not None)
        fits_a_row = self.width() > max(_ROW_FROM_ASPECT * self.height(), count * _NARROWEST_PANE)
        columns, rows = (count, 1) if fits_a_row else grid_shape(count)
        if (count, columns, has_card) == self._arranged:
            return
        self._arranged = (count, columns, has_card)
        stage.arrangement = (columns, rows)
        stage.camera.covered_corner = (self.card.width() + INSET, _USUAL_CARD_HEIGHT) if has_card else (0, 0)
        while len(self.maps) < count:
            self._add_pane()
        for pane, holder in enumerate(self._holders):
            self._grid.removeWidget(holder)
            self.strips[pane].setVisible(not has_card)
            holder.setVisible(pane < count)
            if pane < count:
                self._grid.addWidget(holder, *divmod(pane, columns))
            else:
                self.maps[pane].release()
        for line in range(MOST_PANES):
            self._grid.setColumnStretch(line, line < columns)
            self._grid.setRowStretch(line, line < rows)
