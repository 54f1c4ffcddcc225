"""From an OSM file in any form to a graph. The survey is cached, so it serves every profile."""

import hashlib
import io
import os
import re
from collections.abc import Callable
from contextlib import nullcontext
from typing import BinaryIO

from explorer.formats import packing
from explorer.formats.osm.extract import Extract
from explorer.formats.osm.forms.json_form import read_json
from explorer.formats.osm.forms.pbf import PbfFile
from explorer.formats.osm.forms.sniff import osm_form
from explorer.formats.osm.forms.xml_form import read_xml
from explorer.formats.osm.objects import OsmFile
from explorer.formats.osm.survey import Survey, take_survey
from explorer.formats.osm.view import graph_of
from explorer.formats.source import Source
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.support import store
from explorer.support.dispatch import compiled_only
from explorer.support.progress import Progress

# Our downloads end in this. Another program that saves the file drops it, and may drop relations too.
ALL_PARENTS_MARK = b"<!-- GPR Explorer: this file has every relation that its roads are part of. -->\n"
_CACHED_FROM_BYTES = 500_000
_COMPILED_FROM_BYTES = 100_000
_CHUNK = 1 << 24
_LARGEST_FROM_THE_API = 50_000_000
_HEAD_BYTES = 2000
# As they name themselves. An editor's file is whole only if it says that it came from the database.
_FILTERS = re.compile(rb"(?is)overpass|josm(?!.*cgimap)|osmium|osmosis|osmfilter|osmconvert|osmnx")


def read_osm_pbf(stream: BinaryIO, name: str, profile: Profile, progress: Progress, use_cache: bool) -> Graph:
    """The graph of a PBF file, streamed; the file must be seekable. Raises LineError, as does `read_osm`."""

    def survey() -> Survey:
        return take_survey(PbfFile(stream), profile.bbox, progress)

    # A kernel sees only one small block at a time, and would run uncompiled however large the file is.
    with nullcontext() if stream.seek(0, os.SEEK_END) < _COMPILED_FROM_BYTES else compiled_only():
        return _imported(stream, survey, name, profile, progress, use_cache)


def read_osm(source: Source, name: str, profile: Profile, progress: Progress, use_cache: bool) -> Graph:
    """The graph of OSM data in any form that is already in memory."""
    form = osm_form(source.data) or "xml"
    stream = io.BytesIO(source.data)
    if form == "pbf":
        return read_osm_pbf(stream, name, profile, progress, use_cache)

    def survey() -> Survey:
        reader = {"xml": read_xml, "json": read_json}.get(form)
        file = reader(source, progress) if reader else _with_osmium(stream, form, progress)
        return take_survey(file, profile.bbox, progress, form == "xml" and _is_unfiltered(source))

    return _imported(stream, survey, name, profile, progress, use_cache)


def _is_unfiltered(xml: Source) -> bool:
    """Returns whether it is from the API, an editor or our download, which give the roads' relations."""
    if ALL_PARENTS_MARK.strip() in xml.data[-2 * len(ALL_PARENTS_MARK) :]:
        return True
    return len(xml.data) < _LARGEST_FROM_THE_API and not _FILTERS.search(xml.data, 0, _HEAD_BYTES)


def _with_osmium(stream: BinaryIO, form: str, progress: Progress) -> OsmFile:
    from explorer.formats.osm.forms.osmium_forms import read_with_osmium  # osmium is slow to load

    return read_with_osmium(stream, form, progress)


def _imported(
    stream: BinaryIO,
    take: Callable[[], Survey],
    name: str,
    profile: Profile,
    progress: Progress,
    use_cache: bool,
) -> Graph:
    key = None
    if use_cache and stream.seek(0, os.SEEK_END) >= _CACHED_FROM_BYTES:
        key = store.content_key(
            store.code_key("formats", "graph"), str(profile.bbox), _digest(stream, progress)
        )
    if key and (arrays := store.fetch(key)):
        survey = packing.unpack(arrays, Survey)
    else:
        survey = take()
        if key:
            store.keep(key, packing.pack(survey))
    return graph_of(Extract(name, survey, profile.bbox, progress), profile, progress)


def _digest(stream: BinaryIO, progress: Progress) -> bytes:
    size = stream.seek(0, os.SEEK_END)
    stream.seek(0)
    digest = hashlib.sha256()
    while chunk := stream.read(_CHUNK):
        digest.update(chunk)
        progress("Reading", stream.tell() / size)
    return digest.digest()
