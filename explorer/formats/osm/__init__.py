"""OpenStreetMap import (docs/openstreetmap.md). Begin at `loading`.

A file in one of the `forms` becomes blocks of `objects`, of which the `survey` keeps the roads and the
`background`. The `extract` cuts its ways into `pieces`, and a `view` applies one profile's `rules` to those:
`access`, `restrictions`, `turns`.
"""
