"""Names compiled code after all that went into it, and nothing else.

numba's own cache goes by a kernel's file, so it misses an edit to a callee or a constant in another,
and forgets every kernel of a file in which one comment changed. This follows the names in the code.
"""

import hashlib
import opcode
import sys
from collections.abc import Iterable
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

from explorer.support.folders import PACKAGE

_LIBRARIES = {"numpy", "numba", *sys.stdlib_module_names}
_LOAD_GLOBAL = opcode.opmap["LOAD_GLOBAL"]
_NAMES_IN_A_BYTE = 128


def fingerprint(function: FunctionType, signature: tuple, settings: object) -> str:
    """A hash of the kernel and all it uses, numba's types of its arguments, and any other `settings`."""
    ingredients = _Ingredients()
    ingredients.note(_toolchain(), settings)
    ingredients.add(function)
    for kind in signature:
        ingredients.add_type(kind)
    return ingredients.digest.hexdigest()[:32]


@cache
def _toolchain() -> tuple:
    versions = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
    switches = (numba.config.BOUNDSCHECK, numba.config.OPT, numba.config.DEBUGINFO_DEFAULT)
    sources = [(PACKAGE / "support" / name).read_bytes() for name in ("jit.py", "hints.py")]
    return versions, switches, hashlib.sha256(b"".join(sources)).hexdigest()


class _Ingredients:
    def __init__(self) -> None:
        self.digest = hashlib.sha256()
        self._seen: set[Any] = set()

    def note(self, *facts: object) -> None:
        self.digest.update(repr(facts).encode())

    def add_type(self, kind: Any) -> None:
        if isinstance(kind, numba.types.BaseTuple):
            self.note("tuple", len(kind))
            self.add(getattr(kind, "instance_class", None))
            for member in kind:
                self.add_type(member)
        elif isinstance(kind, numba.types.Dispatcher):
            self.add(kind.dispatcher)
        else:
            self.note(str(kind))

    def add(self, value: Any) -> None:
        if hasattr(type(value), "targetdescr"):  # a kernel
            self.note(value.targetoptions)
            self.add(value.py_func)
        elif isinstance(value, FunctionType | type):
            self._add_definition(value)
        elif isinstance(value, np.ndarray):
            self.note(value.dtype, value.shape, value.tobytes())
        elif isinstance(value, tuple):
            self.note(len(value))
            for member in (type(value), *value):
                self.add(member)
        elif isinstance(value, frozenset):
            self.note(sorted(map(repr, value)))
        else:
            self.note(value.__name__ if isinstance(value, ModuleType) else value)

    def _add_definition(self, definition: Any) -> None:
        self.note(definition.__module__, definition.__qualname__)
        if definition in self._seen or _is_library(definition.__module__):
            return
        self._seen.add(definition)
        if isinstance(definition, FunctionType):
            self.add(definition.__defaults__)
            self.add(tuple(cell.cell_contents for cell in definition.__closure__ or ()))
            self._add_code(definition.__code__, definition.__globals__)
            return
        self.note(getattr(definition, "_fields", ()))
        self.add(tuple(getattr(definition, "_field_defaults", {}).items()))
        for name in dir(definition):
            member = getattr(definition, name, None)
            if not name.startswith("_") and isinstance(member, FunctionType | int | float):
                self.add((name, member))

    def _add_code(self, code: CodeType, namespace: dict[str, Any]) -> None:
        self.note(code.co_code, code.co_names, code.co_argcount, code.co_exceptiontable)
        for constant in code.co_consts:
            if isinstance(constant, CodeType):
                self._add_code(constant, namespace)
            else:
                self.add(constant)
        self._add_named(_global_names(code), namespace, code.co_names, set())

    def _add_named(
        self, names: Iterable[str], namespace: dict[str, Any], attributes: tuple[str, ...], modules: set
    ) -> None:
        for value in (namespace[name] for name in names if name in namespace):
            self.add(value)
            if isinstance(value, ModuleType) and not _is_library(value.__name__) and value not in modules:
                self._add_named(attributes, vars(value), attributes, modules | {value})


def _global_names(code: CodeType) -> Iterable[str]:
    """The globals that the code loads. `dis` would list the same, but too slowly for every start."""
    if len(code.co_names) > _NAMES_IN_A_BYTE:
        return code.co_names
    instructions = zip(code.co_code[::2], code.co_code[1::2], strict=True)
    return sorted({code.co_names[operand >> 1] for action, operand in instructions if action == _LOAD_GLOBAL})


def _is_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES
