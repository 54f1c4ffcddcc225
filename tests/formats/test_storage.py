"""Nothing is lost in saving, and the cache can always be thrown away."""

import errno
import os
import subprocess
import sys

import numpy as np
import pytest

import explorer
from explorer.formats import files
from explorer.support import store
from tests.helpers import contents


@pytest.fixture
def old_file(tmp_path):
    (tmp_path / "city.gpr").write_text("e1: n1 -> n2\n")
    return tmp_path / "city.gpr"


@pytest.mark.parametrize(("step", "code"), [("fsync", errno.ENOSPC), ("replace", errno.EROFS)])
def test_a_failing_disk_leaves_the_old_file_whole(old_file, monkeypatch, step, code):
    graph = explorer.load("sample:helsinki")

    def fail(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, step, fail)
    with pytest.raises(explorer.InputError, match=rf"city\.gpr: cannot write: {os.strerror(code)}"):
        explorer.save(graph, old_file)
    assert old_file.read_text() == "e1: n1 -> n2\n" and os.listdir(old_file.parent) == ["city.gpr"]


def test_a_kill_during_a_save_leaves_the_old_file_whole(old_file):
    script = "import os, sys\nfrom explorer.support.atomic import atomic_write\nwith atomic_write(sys.argv[1]) as f:\n f.write(b'e9'); f.flush(); os._exit(9)"
    assert subprocess.run([sys.executable, "-c", script, old_file], check=False).returncode == 9
    assert old_file.read_text() == "e1: n1 -> n2\n"


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_saving_keeps_links_and_modes(old_file):
    old_file.chmod(0o640)
    (link := old_file.with_name("link.gpr")).symlink_to(old_file)
    explorer.save(explorer.load("sample:long-ban"), link)
    assert (
        link.is_symlink()
        and old_file.stat().st_mode & 0o777 == 0o640
        and explorer.load(old_file).edge_count == 7
    )


def test_formats_that_are_only_read_are_not_overwritten_with_gpr(tmp_path):
    with pytest.raises(explorer.InputError, match="only read"):
        explorer.save(explorer.load("sample:long-ban"), tmp_path / "map.osm.pbf")


def test_reopening_comes_from_the_cache_by_content_and_survives_damage(load_text, own_folders, monkeypatch):
    parsed, parse = [], files._parse
    text = files.path_of("sample:helsinki").read_bytes()
    monkeypatch.setattr(files, "_CACHED_FROM_BYTES", 0)
    monkeypatch.setattr(files, "_parse", lambda *arguments: parsed.append(1) or parse(*arguments))
    first = load_text(text)
    again = load_text(text, "renamed.gpr")
    assert (contents(again), again.source_text, len(parsed)) == (contents(first), first.source_text, 1)
    (entry,) = own_folders.glob("cache/arrays/*")
    whole = entry.read_bytes()
    for damaged in (b"", whole[:5000], whole[:9000] + b"\xff" * 9 + whole[9009:]):
        entry.write_bytes(damaged)
        assert contents(load_text(text)) == contents(first)
    assert len(parsed) == 4
    assert load_text(text.replace(b"Central", b"Centrum")).name == "Centrum Helsinki"


def test_the_cache_is_bounded_and_refuses_pickles(own_folders, monkeypatch):
    monkeypatch.setattr(store, "SIZE_LIMIT", 30_000)
    for age, key in enumerate("abcde"):
        store.keep(key, {"values": np.zeros(1000)})
        os.utime(own_folders / "cache" / "arrays" / f"{key}.npz", (age, age))
    assert [key for key in "abcde" if store.contains(key)] == ["c", "d", "e"]
    store.keep("f", {"values": np.array([print], object)})
    assert store.fetch("f") is None
