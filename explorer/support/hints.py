"""Hints to the compiler and the processor. Each is also a plain function, for kernels run uncompiled."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, type_callable

_LOW_BITS = 0xFFFFFFFF
_DEBUGGING = bool(numba.config.DISABLE_JIT)


def natural(value: Any) -> int:
    """An index that is known not to be negative. Saying so spares a check on every array access."""
    if _DEBUGGING and not 0 <= value <= _LOW_BITS:
        raise ValueError(f"natural({value}): not an index")
    return int(value) & _LOW_BITS


def unsigned(value: Any) -> int:
    """The low 32 bits, so that a negative number becomes larger than any positive one."""
    return int(value) & _LOW_BITS


def either(condition: Any, if_true: Any, if_false: Any) -> Any:
    """A conditional expression that stays free of branches, for conditions that are a coin toss."""
    return if_true if condition else if_false


def prefetch(array: Any, index: Any) -> None:
    """Start loading an element that will be needed later. The index may be out of bounds."""


@type_callable(natural)
@type_callable(unsigned)
def _type_low_bits(context: Any) -> Any:
    return lambda value: types.int64 if isinstance(value, types.Number | types.Boolean) else None


@lower_builtin(natural, types.Any)
@lower_builtin(unsigned, types.Any)
def _lower_low_bits(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    narrow = target.cast(builder, arguments[0], signature.args[0], types.uint32)
    return target.cast(builder, narrow, types.uint32, types.int64)


@type_callable(either)
def _type_either(context: Any) -> Any:
    def result(condition: Any, if_true: Any, if_false: Any) -> Any:
        return context.unify_types(types.unliteral(if_true), types.unliteral(if_false))

    return result


@lower_builtin(either, types.Any, types.Any, types.Any)
def _lower_either(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    wanted = (types.boolean, signature.return_type, signature.return_type)
    operands = [target.cast(builder, *cast) for cast in zip(arguments, signature.args, wanted, strict=True)]
    chosen = builder.select(*operands)
    chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
    return chosen


@type_callable(prefetch)
def _type_prefetch(context: Any) -> Any:
    return lambda array, index: types.void


@lower_builtin(prefetch, types.Array, types.Integer)
def _lower_prefetch(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = target.make_array(signature.args[0])(target, builder, arguments[0])
    index = target.cast(builder, arguments[1], signature.args[1], types.int64)
    address = builder.bitcast(builder.gep(array.data, [index]), cgutils.voidptr_t)
    word = ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, word(0), word(3), word(1)])  # to read, to keep, as data
    return target.get_dummy_value()
