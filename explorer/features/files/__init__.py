"""Opening, downloading, exporting, and keeping unsaved edits safe."""
