"""Writing a picture as PNG, SVG or PDF, for one moment or for every step; and the replay as GIF."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from explorer.features.files.picture import Picture
from explorer.model.search.playback import Playback
from explorer.support.atomic import atomic_write
from explorer.support.errors import InputError
from explorer.support.progress import Progress
from explorer.support.text import plural
from explorer.ui.layers.stack import needs_raster
from explorer.ui.paint.frame import Frame

MOST_PAGES = 500
_FRAME_SECONDS = 0.08
_LAST_FRAME_SECONDS = 2.5
# PySide6 sets a name up on first use, which is not safe in a worker.
_WRITE_ONLY = QIODevice.OpenModeFlag.WriteOnly
_SVG_WITH_CLIPPING = QSvgGenerator.SvgVersion.Svg11
_POINTS = QPageSize.Unit.Point
_EXACTLY = QPageSize.SizeMatchPolicy.ExactMatch


def check_name(path: str, every_step: bool = False) -> str:
    """Returns the ending."""
    ending = Path(path).suffix.lower()
    if ending not in (".png", ".svg", ".pdf", ".gif"):
        raise InputError(
            f"{path}: a picture's name must end in .png, .svg or .pdf, or in .gif for the replay"
        )
    if every_step and ending == ".gif":
        raise InputError(f"{path}: one page a step needs a name that ends in .pdf, .svg or .png")
    return ending


def save_picture(picture: Picture, path: str, progress: Progress, every_step: bool = False) -> str:
    """Steps are a PDF's pages, and otherwise numbered files. Returns a remark on what was written."""
    ending = check_name(path, every_step)
    if ending == ".gif":
        _save_replay(picture, path, progress)
        return ""
    remarks = []
    if ending != ".png" and needs_raster(
        Frame(replace(picture.scene, is_vector=True), 0, picture.viewports[0])
    ):
        remarks.append("Too many roads are in view for vectors, so they are an image in it.")
    moments = _steps(picture, path) if every_step else [picture.scene.playback]
    if ending == ".pdf":
        with atomic_write(path) as stream:
            stream.write(_pdf(picture, moments, progress))
        return " ".join(remarks + [f"It has {plural(len(moments), 'page')}."] * every_step)
    names = [_numbered(path, step, len(moments)) for step in range(len(moments))] if every_step else [path]
    for done, (name, moment) in enumerate(zip(names, moments, strict=True)):
        progress("Drawing", done / len(names))
        with atomic_write(name) as stream:
            if ending == ".svg":
                stream.write(_svg(picture, moment))
            else:
                _image(picture, moment).save(stream, "PNG")
    return " ".join(
        remarks + [f"The steps are {Path(names[0]).name} to {Path(names[-1]).name}."] * every_step
    )


def _numbered(path: str, step: int, count: int) -> str:
    name = Path(path)
    return str(name.with_stem(f"{name.stem}-{step:0{len(str(count - 1))}}"))


def _steps(picture: Picture, path: str) -> list[Playback]:
    """From before the first step to the end of the longest search."""
    if not (searches := picture.scene.searches):
        raise InputError(f"{path}: there are no steps without a source and a target")
    steps = max(search.trace.steps for search in searches)
    if steps >= MOST_PAGES:
        raise InputError(
            f"{path}: this search has {steps:,} steps, and the limit is {MOST_PAGES} pages. "
            "Choose a shorter trip, or the replay as an animation"
        )
    moments = [Playback() for _ in range(steps + 1)]
    for step, moment in enumerate(moments):
        moment.load(searches, play=False)
        moment.move_to(step)
    return moments


def _image(picture: Picture, moment: Playback) -> Image.Image:
    density = picture.density
    width, height = (round(side * density) for side in picture.size)
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(density)
    with QPainter(image) as painter:
        picture.paint(painter, moment)
    return Image.frombytes("RGB", (width, height), bytes(image.constBits()), "raw", "BGRX")


def _written_by(write: Callable[[QBuffer], None]) -> bytes:
    buffer = QBuffer()
    buffer.open(_WRITE_ONLY)
    write(buffer)
    return bytes(buffer.data().data())


def _svg(picture: Picture, moment: Playback) -> bytes:
    def write(buffer: QBuffer) -> None:
        generator = QSvgGenerator(_SVG_WITH_CLIPPING)
        generator.setOutputDevice(buffer)
        generator.setResolution(96)
        generator.setSize(QSize(*picture.size))
        generator.setViewBox(QRect(0, 0, *picture.size))
        generator.setTitle(picture.scene.active.graph.name)
        generator.setDescription(picture.scene.active.graph.attribution)
        with QPainter(generator) as painter:
            picture.paint(painter, moment, is_vector=True)

    return _written_by(write)


def _pdf(picture: Picture, moments: Sequence[Playback], progress: Progress) -> bytes:
    def write(buffer: QBuffer) -> None:
        writer = QPdfWriter(buffer)
        writer.setResolution(72)  # so that a point of the screen is a point of the page
        writer.setPageSize(QPageSize(QSizeF(*picture.size), _POINTS, "", _EXACTLY))
        writer.setPageMargins(QMarginsF())
        writer.setTitle(picture.scene.active.graph.name)
        writer.setCreator("GPR Explorer")
        with QPainter(writer) as painter:
            for page, moment in enumerate(moments):
                progress("Drawing", page / len(moments))
                if page:
                    writer.newPage()
                picture.paint(painter, moment, is_vector=True)

    return _written_by(write)


def _save_replay(picture: Picture, path: str, progress: Progress) -> None:
    with atomic_write(path) as stream:
        frames = _replay(picture, progress)
        seconds = [*[_FRAME_SECONDS] * (len(frames) - 1), _LAST_FRAME_SECONDS]
        lengths = [round(1000 * each) for each in seconds]
        frames[0].save(stream, "GIF", save_all=True, append_images=frames[1:], duration=lengths, loop=0)


def _replay(picture: Picture, progress: Progress) -> list[Image.Image]:
    searches = picture.scene.searches
    playback = Playback()
    playback.pace = picture.scene.playback.pace
    playback.load(searches, play=False)
    # One palette for all frames, so that none flickers.
    palette = _image(picture, playback).quantize(255, Image.Quantize.FASTOCTREE)
    playback.load(searches, play=True)
    frames: list[Image.Image] = []
    while not frames or playback.playing:
        progress("Drawing the replay", min(len(frames) * _FRAME_SECONDS / (playback.seconds + 1), 1.0))
        playback.advance(_FRAME_SECONDS)
        frames.append(_image(picture, playback).quantize(palette=palette, dither=Image.Dither.NONE))
    return frames
