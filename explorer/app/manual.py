"""The manual, in a window of its own. It is read from the pages that come with the program."""

import re
from typing import Any

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from explorer.support.folders import bundled
from explorer.ui.widgets.basics import box, button, having
from explorer.ui.widgets.guard import guarded

_PAGE_WIDTH = 860
_BESIDE_PICTURE = 80  # margins and the scroll bar


@guarded
class _Pages(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openExternalLinks=True)
        self.setAccessibleName("Manual")
        self.document().setDocumentMargin(18)
        self.sourceChanged.connect(self._go_to_heading)

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture = QImage(str(bundled("docs") / "images" / QUrl(name).fileName()))
        density = self.devicePixelRatioF()
        width = round(min(picture.width(), self.window().width() - _BESIDE_PICTURE) * density)
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(density)
        return picture

    def _go_to_heading(self, address: QUrl) -> None:
        """Qt makes no anchors of Markdown's headings."""
        block = self.document().begin()
        while address.fragment() and block.isValid():
            anchor = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and anchor == address.fragment():
                self.moveCursor(QTextCursor.MoveOperation.End)  # coming from below puts the heading on top
                self.setTextCursor(QTextCursor(block))
                return
            block = block.next()


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Guide")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        pages = _Pages()
        back = having(button("Back", pages.backward), enabled=False, autoDefault=False)
        pages.backwardAvailable.connect(back.setEnabled)
        self.setLayout(box(box(back, None), pages, down=True, margin=8))
        self.resize(QSize(_PAGE_WIDTH, 800).boundedTo(self.screen().availableSize() * 0.9))
        pages.setSource(QUrl.fromLocalFile(bundled("docs") / "guide.md"))
        pages.setFocus()
