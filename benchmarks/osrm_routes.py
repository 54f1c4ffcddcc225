"""OSRM's answers to some trips. `driving.py` runs this with the Python that has osrm-bindings.

Reads a JSON list of [[longitude, latitude], [longitude, latitude]], and writes one answer or null for each.
"""

import json
import sys

import osrm


def answer(engine: osrm.OSRM, trip: list[list[float]]) -> dict | None:
    question = osrm.RouteParameters(
        coordinates=[tuple(end) for end in trip], annotations=["nodes"], steps=True
    )
    try:
        reply = engine.Route(question)
    except RuntimeError:  # no route
        return None
    route = reply["routes"][0]
    moves = [step["maneuver"] for step in route["legs"][0]["steps"]]
    return {
        "seconds": route["duration"],
        "nodes": [int(node) for node in route["legs"][0]["annotation"]["nodes"]],
        "moved_metres": max(end["distance"] for end in reply["waypoints"]),
        "steps": [{key: move[key] for key in ("type", "exit") if key in move} for move in moves],
    }


if __name__ == "__main__":
    engine = osrm.OSRM(storage_config=sys.argv[1], algorithm="MLD", use_shared_memory=False)
    json.dump([answer(engine, trip) for trip in json.load(sys.stdin)], sys.stdout)
