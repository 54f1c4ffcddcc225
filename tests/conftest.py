import gc
import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Compiled code is kept between runs; all else that the product stores goes to each test's own folder.
os.environ.setdefault("GPR_EXPLORER_CACHE", str(Path(__file__).parent.parent / ".pytest_cache" / "product"))
# Compiled code otherwise has no bounds checks.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
# Kernels are tested compiled, and no window starts a compiler of its own.
os.environ["GPR_EXPLORER_QUICK_START"] = "0"
# No test contacts anything or opens a browser, but for the mock servers of `tests.mapper.servers`.
os.environ["GPR_EXPLORER_OFFLINE"] = "1"

# As in the window. Compiling makes millions of objects, which each full sweep would visit.
gc.set_threshold(50_000)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Put the oracle's tests of each speed-up side by side, and first.

    Two workers that went through the same speed-ups in two files would both compile each of them.
    """
    speedup = {
        item: item.callspec.params["options"].get("speedup", "")
        for item in items
        if item.path.name in ("test_oracle.py", "test_trips.py") and "options" in item.fixturenames
    }
    items.sort(key=lambda item: (item not in speedup, speedup.get(item, "")))


@pytest.fixture(autouse=True)
def own_folders(tmp_path_factory, monkeypatch):
    from explorer.support import store

    folder = Path(tempfile.mkdtemp(dir=tmp_path_factory.getbasetemp()))
    monkeypatch.setenv("GPR_EXPLORER_STATE", str(folder / "state"))
    monkeypatch.setattr(store, "cache_folder", lambda: folder / "cache")
    return folder


@pytest.fixture
def load_text(tmp_path):
    import explorer

    def load(contents, name="city.gpr", **options):
        path = tmp_path / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return explorer.load(path, **options)

    return load
