"""PBF in every spelling that protobuf allows, and PBF that is damaged or made to do harm."""

import faulthandler
import gzip
import io
import lzma
import os
import random
import sys
import time
import tracemalloc
import zlib
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

import cramjam
import osmium
import pytest

import explorer
from explorer.formats.osm.forms.pbf import PbfFile
from explorer.support.errors import LineError
from tests.helpers import contents

TOWN = Path(__file__).parents[2] / "faults" / "town.osm"
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 400))
# The fields of a block that are messages, and those that are lists of integers.
LIST = "list"
OBJECT = {2: LIST, 3: LIST, 4: {}}
WITH_MEMBERS = OBJECT | dict.fromkeys((8, 9, 10), LIST)
DENSE = dict.fromkeys((1, 8, 9, 10), LIST) | {5: dict.fromkeys(range(1, 7), LIST)}
BLOCK = {1: {}, 2: {1: OBJECT, 2: DENSE, 3: WITH_MEMBERS, 4: WITH_MEMBERS}}
PACKERS = {
    "none": (1, bytes),
    "zlib": (3, lambda data: zlib.compress(data, 1)),
    "lzma": (4, lambda data: lzma.compress(data, preset=0)),
    "lz4": (6, lambda data: bytes(cramjam.lz4.compress_block(data, store_size=False))),
    "zstd": (7, lambda data: bytes(cramjam.zstd.compress(data))),
}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def varint(number):
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + varint(number >> 7)


def read_varint(stream):
    byte = stream.read(1)[0]
    return byte if byte < 0x80 else byte & 0x7F | read_varint(stream) << 7


def encoded(value):
    """A message is a list of (number, value), and packed integers are a tuple."""
    if isinstance(value, list):
        return b"".join(field(*each) for each in value)
    return b"".join(map(varint, value)) if isinstance(value, tuple) else value


def field(number, value):
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    data = encoded(value)
    return varint(number << 3 | 2) + varint(len(data)) + data


def decoded(data, schema):
    stream, items = io.BytesIO(data), []
    while stream.tell() < len(data):
        key = read_varint(stream)
        if schema == LIST:
            items.append(key)
            continue
        value = stream.read(read_varint(stream)) if key & 7 else read_varint(stream)
        items.append((key >> 3, decoded(value, schema[key >> 3]) if key >> 3 in schema else value))
    return tuple(items) if schema == LIST else items


def blob(block, packing="none", kind=b"OSMData", before=()):
    data = encoded(block)
    number, pack = PACKERS[packing]
    body = encoded([(2, len(data)), (number, pack(data))])
    header = encoded([*before, (3, len(body)), (1, kind)])
    return len(header).to_bytes(4, "big") + header + body


def pbf(blocks, packing="none", before=()):
    header = blob([(4, b"OsmSchema-V0.6")], packing, b"OSMHeader", before)
    return header + b"".join(blob(block, packing, before=before) for block in blocks)


@pytest.fixture(params=["osh.pbf,locations_on_ways=true", "pbf,pbf_dense_nodes=false"])
def any_town(request, tmp_path):
    return town_blocks(tmp_path, request.param)


@pytest.fixture
def town(tmp_path):
    return town_blocks(tmp_path, "pbf")


def town_blocks(tmp_path, form):
    path = tmp_path / "written.pbf"
    with osmium.SimpleWriter(osmium.io.File(str(path), f"{form},pbf_compression=none")) as writer:
        osmium.apply(str(TOWN), writer)
    stream, blocks = io.BytesIO(path.read_bytes()), []
    while size := int.from_bytes(stream.read(4), "big"):
        header = dict(decoded(stream.read(size), {}))
        blocks.append(dict(decoded(stream.read(header[3]), {}))[1])
    return [decoded(block, BLOCK) for block in blocks[1:]]


@pytest.fixture
def assert_is_town(load_text):
    def check(data):
        assert contents(load_text(data, "town.osm.pbf")) == contents(explorer.load(TOWN))

    return check


def objects_in(data):
    file = PbfFile(io.BytesIO(data))
    return [
        ([column.tolist() for column in block.objects], block.strings)
        for object_type in range(3)
        for block, _ in file.blocks(object_type)
    ]


@pytest.mark.parametrize("packing", PACKERS)
def test_every_compression(town, assert_is_town, packing):
    assert_is_town(pbf(town, packing))


@pytest.mark.parametrize("index_bytes", [1, 60_000])
def test_a_header_may_name_its_kind_last(town, assert_is_town, index_bytes):
    assert_is_town(pbf(town, before=[(2, b"i" * index_bytes)]))


def respelt(message, dice, depth=0):
    """The same message: lists unpacked or in pieces, single messages in pieces, and numbers overruled."""
    result = []
    for number, value in message:
        is_single = (depth, number) in {(0, 1), (2, 4), (2, 5)}  # the strings, an object's info, dense info
        if isinstance(value, list):
            value = respelt(value, dice, depth + 1)
        if isinstance(value, tuple) and dice.random() < 0.4:
            result += [(number, each) for each in value]
        elif isinstance(value, tuple) or is_single:
            cuts = sorted(dice.randrange(len(value) + 1) for _ in range(2))
            result += [(number, value[start:end]) for start, end in pairwise([0, *cuts, None])]
        else:
            result += [(number, 5)] * isinstance(value, int) + [(number, value)]
    order = {number: dice.random() for number, _ in result}
    return sorted(result, key=lambda each: order[each[0]])


def test_every_spelling_of_a_message_reads_alike(any_town):
    expected = objects_in(pbf(any_town))
    for seed in range(20):
        assert objects_in(pbf([respelt(block, random.Random(seed)) for block in any_town])) == expected


def test_a_block_with_several_groups_of_nodes():
    first = [(1, (2, 2)), (8, (2, 2)), (9, (4, 4))]
    second = [(1, (14,)), (5, [(1, (3,)), (6, (0,))]), (8, (6,)), (9, (8,)), (10, (1, 2, 0))]
    plain = [(1, 18), (2, (2,)), (3, (1,)), (8, 10), (9, 12)]
    groups = [[(2, first)], [], [(2, [])], [(1, plain)], [(2, second)]]
    block = [(1, [(1, b""), (1, b"a"), (1, b"b")]), *((2, group) for group in groups)]
    (((nodes, strings), _),) = PbfFile(io.BytesIO(pbf([block]))).blocks(0)
    assert nodes.ids.tolist() == [1, 2, 7, 9]
    assert nodes.places.tolist() == [[2, 1], [4, 2], [4, 3], [6, 5]]
    assert (nodes.versions.tolist(), nodes.deleted.tolist()) == ([0, 0, 3, 0], [False, False, True, False])
    assert [nodes.tags(row, strings) for row in range(4)] == [{}, {}, {"a": "b"}, {"b": "a"}]


@pytest.mark.parametrize("packing", ["zlib", "lzma", "lz4", "zstd"])
def test_a_block_may_not_unpack_beyond_the_formats_limit(load_text, town, packing):
    with pytest.raises(explorer.InputError, match="damaged"):
        load_text(pbf(town) + blob([(99, bytes(33 << 20))], packing))


def test_a_small_file_may_not_ask_for_much_work(load_text, town):
    whole = pbf(town)
    padding = [(99, bytes(30 << 20))]
    for data, cause in [
        (whole + blob(padding, "zstd") * 1000, "unpacks to more than 20 times its size"),
        (gzip.compress(whole + blob(padding), 1), "unpacks to far more than real ones"),
        (whole + blob([(2, [])]) * 3000, "too many small blocks"),
        (whole + blob([(2, field(3, []) * 3_000_001)], "zstd"), "damaged"),
    ]:
        with pytest.raises(explorer.InputError, match=cause):
            load_text(data)


def mutated(value, dice):
    """A message with one change somewhere inside it. All the lengths around it still fit."""
    if isinstance(value, int):
        return dice.choice([0, 1, value + 1, 2**31, 2**32 - 1, 2**63, 2**64 - 1, 2**70, b"x"])
    if isinstance(value, bytes) or not value or dice.random() < 0.05:
        return with_damaged_bytes(encoded(value) or b"\0", dice)
    at = dice.randrange(len(value))
    if dice.random() < 0.2:
        return value[:at] + value[at : at + 1] * dice.choice([0, 2, 9]) + value[at + 1 :]
    if isinstance(value, tuple):
        return (*value[:at], dice.choice([0, 1, 3, 2**31, 2**63, 2**64 - 1]), *value[at + 1 :])
    number, inner = value[at]
    changed = (dice.randrange(21), inner) if dice.random() < 0.1 else (number, mutated(inner, dice))
    return [*value[:at], changed, *value[at + 1 :]]


def with_damaged_bytes(data, dice):
    at = dice.randrange(len(data))
    flipped = bytes([data[at] ^ 1 << dice.randrange(8)])
    return data[:at] + dice.choice([flipped, flipped, b"", b"\0", b"\xff", b"\xff" * 9]) + data[at + 1 :]


@contextmanager
def capped(seconds, megabytes):
    faulthandler.dump_traceback_later(120, exit=True, file=sys.__stderr__)  # a kernel cannot be interrupted
    tracemalloc.start()
    started = time.thread_time()
    try:
        yield
        assert time.thread_time() - started < seconds
        assert tracemalloc.get_traced_memory()[1] < megabytes << 20
    finally:
        tracemalloc.stop()
        faulthandler.cancel_dump_traceback_later()


def test_seeded_damage_gives_a_graph_or_an_error_within_caps(load_text, any_town):
    load_text(pbf(any_town))  # so that compiling does not count
    errors = 0
    for seed in range(ROUNDS // 2):
        dice = random.Random(seed)
        blocks = list(any_town)
        if seed % 3:
            at = dice.randrange(len(blocks))
            blocks[at] = mutated(blocks[at], dice)
        data = pbf(blocks, dice.choice(list(PACKERS)))
        data = data if seed % 3 else with_damaged_bytes(data, dice)
        with capped(seconds=2, megabytes=48), suppress(LineError):
            objects_in(data)
        try:
            assert load_text(data, "map.osm.pbf").edge_count, seed
        except explorer.InputError as error:
            assert "map.osm.pbf:" in str(error), seed
            errors += 1
    assert 0.1 < errors / (ROUNDS // 2) < 0.9
