"""How each sample opens so that it makes its point. A lesson is a project beside the sample's graph."""

from functools import cache

from explorer.formats.files import project_at
from explorer.formats.samples import PREFIX, SAMPLES, lesson_path
from explorer.model.document.setup import Setup
from explorer.model.document.stored_setup import read_setup


@cache
def lesson_of(location: str) -> Setup | None:
    """Returns a sample's lesson; nothing for any other location."""
    is_sample = location.startswith(PREFIX) and location.removeprefix(PREFIX).lower() in SAMPLES
    project = project_at(lesson_path(location)) if is_sample else None
    return read_setup(project.view) if project else None
