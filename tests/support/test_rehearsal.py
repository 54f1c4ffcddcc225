import subprocess
import sys
from pathlib import Path

SCRIPT = """
import contextlib, importlib, os, pkgutil
import explorer
from explorer.cli import rehearsal
from explorer.support.dispatch import Kernel

# Every kernel, but not for every working graph or pair of speed-ups, which would take minutes to compile.
variants = rehearsal._variants
rehearsal._variants = lambda: (each for each in variants() if each.method == "node-splitting")
rehearsal._pairs = lambda pairs=rehearsal._pairs: pairs()[:1]
with contextlib.redirect_stdout(open(os.devnull, "w")):
    for step in rehearsal.steps():
        step()
names = [each.name for each in pkgutil.walk_packages(explorer.__path__, "explorer.") if each.name != "explorer.__main__"]
members = [member for name in names for member in vars(importlib.import_module(name)).values()]
kernels = {member for member in members if isinstance(member, Kernel)}
compiled = [kernel.py_func for kernel in kernels] + [member for member in members if hasattr(member, "_compiled")]
called = {name for function in compiled if hasattr(function, "__code__") for name in function.__code__.co_names}
print(*sorted(f"{k.__module__}.{k.__name__}" for k in kernels if not k.overloads and k.__name__ not in called))
"""


def test_the_rehearsal_reaches_every_kernel():
    """If one is named here, give `explorer/cli/rehearsal.py` a step that uses it."""
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=Path(__file__).parents[2], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-3000:]
    assert done.stdout.split() == []
