"""Hints to the compiler and the processor. None of them changes a result."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, overload

from explorer.support.jit import LEAN


def natural(value: Any) -> int:
    """An index that is known not to be negative. Saying so spares a check on every array access."""
    return int(value)


@intrinsic
def _zero_extended(context: Any, value: Any) -> Any:
    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        narrow = target.cast(builder, arguments[0], value, numba.uint32)
        return target.cast(builder, narrow, numba.uint32, numba.int64)

    return numba.int64(value), generate


@overload(natural, jit_options={"forceinline": True, **LEAN}, strict=False)
def _compiled_natural(value: Any) -> Any:
    return lambda value: _zero_extended(value)


@intrinsic
def either(context: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """A conditional expression that stays free of branches, for conditions that are a coin toss."""

    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        chosen = builder.select(*arguments)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return if_true(condition, if_true, if_true), generate


@intrinsic
def prefetch(context: Any, array: Any, index: Any) -> Any:
    """Start loading an element that will be needed later. The index may be out of bounds."""

    def generate(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        element = builder.gep(target.make_array(array)(target, builder, arguments[0]).data, [arguments[1]])
        address, word = builder.bitcast(element, cgutils.voidptr_t), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, word(0), word(3), word(1)])  # to read, to keep, as data
        return target.get_dummy_value()

    return numba.void(array, numba.int64), generate
