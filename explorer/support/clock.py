"""The clock for a search's CPU time."""

import sys
import time

# Windows counts CPU time in ticks of 16 ms, longer than most searches, though it reports a finer resolution.
MEASURES_CPU = sys.platform != "win32"

cpu_time = time.thread_time if MEASURES_CPU else time.perf_counter
