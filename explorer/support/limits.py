"""Sizes beyond which input is refused. All are far above real use; docs/importing.md lists them."""

LINE_BYTES = 1 << 30  # far more than people type, for one edge may have any number of bends and bans
BAN_EDGES = 1_000
NODE_DEGREE = 10_000
WORKING_ARCS = 500_000_000
UNPACKED_BYTES = 4 << 30
# A compressed file may unpack to this many times its size, once it is past the grace size.
UNPACK_RATIO = 200
UNPACK_GRACE_BYTES = 64 << 20
PBF_UNPACK_RATIO = 20  # real files have 2 to 3
# A PBF file may have a block for each so many bytes, once it is past the grace count.
PBF_BYTES_A_BLOCK = 4_000
PBF_GRACE_BLOCKS = 2_000
PBF_BLOCK_ITEMS = 3_000_000  # strings, or objects of one type; 8,000 objects are usual
ID_BYTES = 200
# A table may have so many cells for each of its bytes, beyond the grace count.
TABLE_CELLS_A_BYTE = 2
TABLE_GRACE_CELLS = 10_000_000
XML_DEPTH = 64
XML_TEXT_BYTES = 16 << 20
ISOLATED_NODES = 1_000_000
GENERATED_NODES = 50_000_000
# Small enough that no sum of costs, and no squared distance, can overflow.
COST = 1e100
PLANE_COORDINATE = 1e15
LARGEST_ID = 2**63 - 1
