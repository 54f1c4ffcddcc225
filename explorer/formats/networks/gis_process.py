"""A program that writes a GeoPackage's or a Shapefile's layers to standard output, pickled.

Damaged input can crash GDAL, so it has a process of its own. It imports nothing of ours.
"""

import pickle
import sys

import pyogrio
import pyogrio.raw


def layers_of(path: str) -> list[tuple[str, str, str, dict]]:
    """Returns each layer's name, kind of geometry, coordinate system and columns."""
    layers = []
    for name, kind in pyogrio.list_layers(path):
        about, ids, geometries, fields = pyogrio.raw.read(path, layer=name, return_fids=True)
        key = pyogrio.read_info(path, layer=name).get("fid_column")
        columns = {**({key: ids} if key else {}), **dict(zip(about["fields"], fields, strict=True))}
        layers.append(
            (name, kind or "", about["crs"] or "", columns | ({"geometry": geometries} if kind else {}))
        )
    return layers


if __name__ == "__main__":
    try:
        answer: object = layers_of(sys.argv[1])
    except (RuntimeError, ValueError) as error:
        answer = str(error)
    pickle.dump(answer, sys.stdout.buffer)
