"""Sixteen float32 numbers as one value inside a kernel, which LLVM keeps in the processor's vector registers.

A mixture is too small a matrix for BLAS, whose call costs more than its sums, and Numba's own vectoriser keeps no sum
in a register. These functions exist only in compiled code. They check no bounds.

Numba's cache does not watch this file: after a change here, touch hmm/kernels.py.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import intrinsic as _intrinsic
from numba.extending import lower_builtin, models, register_model

LANES = 16

Vector = Any  # to Python's type checker
intrinsic: Callable[[Callable[..., Any]], Callable[..., Vector]] = _intrinsic
_FLOATS, _INTEGERS = (ir.VectorType(kind, LANES) for kind in (ir.FloatType(), ir.IntType(32)))


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__("Vector")


_VECTOR = _VectorType()
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    """`contract` lets a product and a sum become one instruction."""
    cases = [_VECTOR(_VECTOR, _VECTOR)]
    infer_global(symbol)(type(instruction, (ConcreteTemplate,), {"cases": cases}))
    lower_builtin(symbol, _VECTOR, _VECTOR)(
        lambda _, builder, __, values: getattr(builder, instruction)(*values, flags=["contract"])
    )


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    indices = [context.cast(builder, *each, types.intp) for each in zip(values[1:3], signature.args[1:3], strict=True)]
    element = cgutils.get_item_pointer(context, builder, signature.args[0], array, indices)
    return builder.bitcast(element, _FLOATS.as_pointer())


@intrinsic
def load(_: Any, array: Any, row: Any, column: Any) -> Any:
    """`array[row, column : column + LANES]` of a contiguous float32 array."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return _VECTOR(array, row, column), code


@intrinsic
def store(_: Any, array: Any, row: Any, column: Any, vector: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[3], _address(context, builder, signature, values), align=4)

    return types.void(array, row, column, vector), code


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """The number in every lane."""

    def code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        single = context.cast(builder, values[0], signature.args[0], types.float32)
        first = builder.insert_element(_FLOATS(ir.Undefined), single, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, _INTEGERS(None))

    return _VECTOR(number), code


@intrinsic
def maximum(_: Any, a: Any, b: Any) -> Any:
    return _VECTOR(a, b), lambda _, builder, __, values: builder.select(builder.fcmp_ordered(">", *values), *values)


@intrinsic
def sqrt(_: Any, a: Any) -> Any:
    def code(_: Any, builder: Any, __: Any, values: Any) -> Any:
        kind = ir.FunctionType(_FLOATS, [_FLOATS])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{LANES}f32"), values)

    return _VECTOR(a), code
