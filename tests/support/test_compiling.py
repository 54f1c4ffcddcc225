"""The cache of compiled code, the quick start, and kernels run as plain Python."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
HELPER = (
    "from explorer.support.jit import inline\nFACTOR = 10\n@inline\ndef scaled(x):\n    return x * FACTOR\n"
)
KERNELS = """
import helper
from explorer.support.jit import kernel
@kernel
def total(values):
    result = 0
    for value in values:
        result += helper.scaled(value)
    return result
@kernel
def spin(values):
    while values[0]:
        values[1] = values[1] * 3 + 1
"""
PRELUDE = """
import time, numpy as np, kernels
from explorer.support import uncompiled
from explorer.support.compiler_process import compiling_ahead
from explorer.support.dispatch import quick_start
def call(size=2):
    before, result = uncompiled.calls(), kernels.total(np.full(size, 200, np.uint8))
    return result, "plain" if uncompiled.calls() > before else "compiled" if kernels.total.stats.cache_misses else "cached"
"""


@pytest.fixture
def project(tmp_path):
    (tmp_path / "helper.py").write_text(HELPER)
    (tmp_path / "kernels.py").write_text(KERNELS)
    (tmp_path / "rehearsal.py").write_text("from explorer.support.compiler_process import serve\nserve([])")
    return tmp_path


def start(project, script):
    environment = os.environ | {
        "GPR_EXPLORER_CACHE": str(project / "cache"),
        "GPR_EXPLORER_QUICK_START": "1",
        "PYTHONPATH": os.pathsep.join([str(ROOT), str(project)]),
        "PYTHONDONTWRITEBYTECODE": "1",
    }
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", PRELUDE + script], env=environment, text=True, **pipes)


def output(project, script="print(*call())"):
    printed, errors = start(project, script).communicate(timeout=200)
    assert not errors
    return printed.strip()


def test_each_optimisation_level_has_its_own_code(project, monkeypatch):
    for level in ("1", "3"):
        monkeypatch.setenv("NUMBA_OPT", level)
        assert output(project) == "4000 compiled"


def test_the_cache_follows_the_code_and_heals(project):
    assert output(project) == "4000 compiled"
    (project / "kernels.py").write_text("# A comment changes nothing.\n" + KERNELS)
    assert output(project) == "4000 cached"
    (stored,) = project.glob("cache/kernels/*")
    code = stored.read_bytes()
    stored.write_bytes(code[:1000] + bytes(4096) + code[5096:])
    assert output(project) == "4000 compiled"
    assert output(project) == "4000 cached"
    (project / "helper.py").write_text(HELPER.replace("10", "11"))
    assert output(project) == "4400 compiled"


def test_a_quick_start_runs_only_small_jobs_uncompiled(project):
    script = "with quick_start(): print(*call(), *call(10_000_000), *call())"
    assert output(project, script) == "4000 plain 20000000000 compiled 4000 compiled"


def test_a_child_compiles_what_ran_uncompiled(project):
    script = """
with compiling_ahead("rehearsal"):
    print(*call())
    while call()[1] == "plain":
        time.sleep(0.1)
    print(*call())
"""
    assert output(project, script).split() == ["4000", "plain", "4000", "cached"]


@pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")
def test_the_child_ends_when_its_parent_is_killed(project):
    (project / "rehearsal.py").write_text(
        "import os, time\nfrom explorer.support.compiler_process import serve\n"
        f"os.symlink(f'/proc/{{os.getpid()}}/cwd', {str(project / 'child')!r})\nserve([lambda: time.sleep(100)])"
    )
    with start(project, "with compiling_ahead('rehearsal'): time.sleep(100)") as parent:
        wait_until((project / "child").exists)
        parent.kill()
    wait_until(lambda: not (project / "child").exists())


def wait_until(condition):
    deadline = time.monotonic() + 80
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.skipif(os.name != "posix", reason="signals")
def test_ctrl_c_ends_a_command_inside_a_kernel(project):
    script = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job inherits it as ignored
from explorer.cli.main import commands, main
@commands.command()
def spin():
    kernels.spin(np.zeros(2, np.int64))
    print("spinning", flush=True)
    kernels.spin(np.ones(2, np.int64))
sys.argv[1:] = ["spin"]
main()
"""
    with start(project, script) as process:
        try:
            assert process.stdout.readline() == "spinning\n"
            time.sleep(0.2)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 1 and "Aborted!" in process.stderr.read()
        finally:
            process.kill()


EVERYTHING = """
import json, sys
from click.testing import CliRunner
from explorer.cli.main import commands
print(json.dumps([CliRunner().invoke(commands, line).output for line in json.loads(sys.argv[1])]))
"""


def test_kernels_give_the_same_results_uncompiled(tmp_path):
    from click.testing import CliRunner

    from explorer.cli.main import commands
    from explorer.engine.catalogue import METHODS, SPEEDUPS

    town = str(tmp_path / "town.gpr")
    route = ["route", town, "--random", "6", "--json"]
    lines = [["generate", town, "--nodes", "120", "--bans", "0.3"], ["info", town]]
    lines += [["convert", graph, "-", "--plain", "--drop-long-bans"] for graph in (town, "sample:helsinki")]
    lines += [
        ["check", town, "--rank", "5"],
        ["matrix", town, "--from", "n1,n9,e5@0.5", "--speedup", "contraction"],
    ]
    lines += [
        [
            "route",
            "sample:helsinki",
            "--from",
            "@24.94,60.17",
            "--via",
            "@24.95,60.168",
            "--to",
            "e7@0.5",
            "--json",
        ]
    ]
    lines += [[*route, "--method", method] for method in METHODS]
    lines += [[*route, "--speedup", speedup] for speedup in SPEEDUPS]
    lines += [[*route, flag] for flag in ("--offline", "--minimised", "--dummy-nodes")]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "GPR_EXPLORER_CACHE": str(tmp_path / "cache")}
    command = [sys.executable, "-c", EVERYTHING, json.dumps(lines)]
    plain = json.loads(
        subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=True).stdout
    )
    for line, printed in zip(lines, plain, strict=True):
        compiled = CliRunner().invoke(commands, line)
        assert compiled.exit_code == 0, line
        assert without_times(printed) == without_times(compiled.output), line


def without_times(text):
    if not text.startswith("{"):
        return text
    return [
        json.loads(line) | {"seconds": 0, "cpu_seconds": 0, "compiled": None} for line in text.splitlines()
    ]
