"""OpenStreetMap import (docs/openstreetmap.md).

A file in any form becomes blocks of `objects`, of which the `survey` keeps what matters. The `extract`
cuts its ways into `pieces`, and a `view` applies one profile to those: `access`, `restrictions`, `turns`.
"""
