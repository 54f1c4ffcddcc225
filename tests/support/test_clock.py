import json
import subprocess
import sys

# The commands, with Windows' name and a CPU clock that has not ticked yet.
AS_ON_WINDOWS = """
import time
from unittest.mock import patch
time.thread_time = lambda: 0.0
with patch("sys.platform", "win32"):
    import explorer.support.clock
from explorer.cli.main import commands
from explorer.study.report import FINDINGS
trip = ["route", "sample:appendix-b", "--from", "n1", "--to", "n4"]
commands([*trip, "--json"], standalone_mode=False)
commands(trip, standalone_mode=False)
print([title for title, *_ in FINDINGS])
"""


def test_a_coarse_cpu_clock_gives_way_to_elapsed_time_which_is_not_called_cpu_time():
    output = subprocess.run([sys.executable, "-c", AS_ON_WINDOWS], capture_output=True, text=True, check=True)
    record, *words = output.stdout.splitlines()
    assert json.loads(record)["cpu_seconds"] > 0
    assert "settled" in words[0] and "Time" in words[-1]
    assert "CPU" not in "".join(words)
