"""Formulas in settings, such as ``= 0.6 * peak_kw``. They are arithmetic and no more."""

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
    "floor": math.floor,
    "round": round,
    "max": max,
    "min": min,
    "sqrt": math.sqrt,
}


def is_formula(value: Any) -> bool:
    return isinstance(value, str) and value.startswith("=")


def result_of(formula: str, known: Mapping[str, float], key: str) -> float:
    """Return a formula's result: whole if it is rounded to that, and else to three figures.

    >>> result_of("= 0.6 * pump.heat_kw", {"pump.heat_kw": 123.4}, ""), result_of("= ceil(kw / 8)", {"kw": 123.4}, "")
    (74.0, 16)
    """
    try:
        result = _value(_parsed(formula, key), known)
    except (ArithmeticError, TypeError, ValueError) as error:
        raise SettingError(key, f"cannot be worked out from {formula[:80]!r}: {error}") from None
    return result if isinstance(result, int) else float(f"{result:.3g}")


def worked_out(value: Any, known: Mapping[str, float], key: str) -> Any:
    """Return tables with each formula as its result. One that names a part's setting stays, with the rest put in.

    >>> worked_out({"holes": ["= ceil(kw / 8)", "granite"], "drop_k": "= pump.heat_kw / kw"}, {"kw": 20}, "")
    {'holes': [3, 'granite'], 'drop_k': '= pump.heat_kw / 20'}
    """
    if isinstance(value, dict):
        return {name: worked_out(each, known, f"{key}.{name}".lstrip(".")) for name, each in value.items()}
    if isinstance(value, list):
        return [worked_out(each, known, key) for each in value]
    if not is_formula(value):
        return value
    tree = _parsed(value, key)
    if any(isinstance(node, ast.Attribute) for node in ast.walk(tree)):
        return f"= {ast.unparse(_PutIn(known).visit(tree))}"
    return result_of(value, known, key)


class _PutIn(ast.NodeTransformer):
    def __init__(self, known: Mapping[str, float]) -> None:
        self.known = known

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        return node

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if node.id not in self.known:
            return node
        number = self.known[node.id]
        return ast.UnaryOp(ast.USub(), ast.Constant(-number)) if number < 0 else ast.Constant(number)


def _parsed(formula: str, key: str) -> ast.expr:
    if len(formula) > LONGEST:
        raise SettingError(key, f"has a formula of more than {LONGEST} characters.")
    try:
        return ast.parse(formula[1:].strip(), mode="eval").body
    except (SyntaxError, ValueError):
        raise SettingError(key, f"cannot be worked out from {formula[:80]!r}: it is not arithmetic.") from None


def _value(node: ast.expr, known: Mapping[str, float]) -> Any:
    match node:
        case ast.Constant(value=int() | float() as number):
            return number
        case ast.Name() | ast.Attribute():
            if (name := ast.unparse(node)) not in known:
                raise ValueError(f"{name} is not set to a number. {suggest(name, known)}")
            return known[name]
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_value(operand, known)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _SIGNS:
            return _SIGNS[type(sign)](_value(left, known), _value(right, known))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _FUNCTIONS:
            return _FUNCTIONS[name](*(_value(each, known) for each in arguments))
    raise ValueError(f"it may have only numbers, names, + - * / ** and {', '.join(_FUNCTIONS)}.")
