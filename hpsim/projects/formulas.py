"""The formulas by which a kit's sizes follow the load, such as ``= 0.6 * peak_kw``. They are arithmetic and no more."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

from hpsim.errors import SettingError, suggest

LONGEST = 500
_SIGNS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ceil": math.ceil,
    "round": round,
    "max": max,
    "min": min,
    "sqrt": math.sqrt,
}


def worked_out(value: Any, known: Mapping[str, float], key: str) -> Any:
    """Return tables with each formula as its result: whole if it is rounded to that, and else to three figures.

    >>> worked_out({"heat_kw": "= 0.6 * peak_kw", "holes": ["= ceil(peak_kw / 8)", "granite"]}, {"peak_kw": 123.4}, "")
    {'heat_kw': 74.0, 'holes': [16, 'granite']}
    """
    if isinstance(value, dict):
        return {name: worked_out(each, known, f"{key}.{name}".lstrip(".")) for name, each in value.items()}
    if isinstance(value, list):
        return [worked_out(each, known, key) for each in value]
    if not (isinstance(value, str) and value.startswith("=")):
        return value
    try:
        if len(value) > LONGEST:
            raise ValueError(f"it is longer than {LONGEST} characters.")
        result = _value(ast.parse(value[1:].strip(), mode="eval").body, known)
    except (SyntaxError, ArithmeticError, TypeError, ValueError) as error:
        cause = "it is not arithmetic." if isinstance(error, SyntaxError) else str(error)
        raise SettingError(key, f"cannot be worked out from {value[:80]!r}: {cause}") from None
    return result if isinstance(result, int) else float(f"{result:.3g}")


def _value(node: ast.expr, known: Mapping[str, float]) -> Any:
    match node:
        case ast.Constant(value=int() | float() as number):
            return number
        case ast.Name(id=name) if name in known:
            return known[name]
        case ast.Name(id=name):
            raise ValueError(f"{name} is not known. {suggest(name, known)}")
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_value(operand, known)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _SIGNS:
            return _SIGNS[type(sign)](_value(left, known), _value(right, known))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _FUNCTIONS:
            return _FUNCTIONS[name](*(_value(each, known) for each in arguments))
    raise ValueError(f"it may have only numbers, names, + - * / ** and {', '.join(_FUNCTIONS)}.")
