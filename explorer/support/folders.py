"""Where the program finds its bundled files and keeps the user's."""

import os
from pathlib import Path

import platformdirs

_NAME = "gpr-explorer"
PACKAGE = Path(__file__).resolve().parent.parent


def bundled(folder: str) -> Path:
    """`resources`, `sample_graphs` or `docs`: inside the package in a wheel, beside it in a checkout."""
    installed = PACKAGE / folder
    return installed if installed.is_dir() else PACKAGE.parent / folder


def cache_folder() -> Path:
    return Path(os.environ.get("GPR_EXPLORER_CACHE") or platformdirs.user_cache_dir(_NAME, appauthor=False))


def state_folder() -> Path:
    """The folder for settings, unsaved edits and the log."""
    return Path(os.environ.get("GPR_EXPLORER_STATE") or platformdirs.user_data_dir(_NAME, appauthor=False))
