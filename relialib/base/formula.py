"""Arithmetic from a file. Only the operators and functions listed here can run, as it never goes to `eval`."""

import ast
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from relialib.base.errors import InputError, suggestion
from relialib.base.units import FloatArray

LONGEST = 4000  # characters
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Mod: np.fmod,
    ast.Not: np.logical_not,
    ast.Invert: np.logical_not,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
}
# The lambdas fix the number of arguments. NumPy would take a further one as an array to overwrite.
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": lambda x: np.abs(x),
    "exp": lambda x: np.exp(x),
    "log": lambda x: np.log(x),
    "log10": lambda x: np.log10(x),
    "sqrt": lambda x: np.sqrt(x),
    "sign": lambda x: np.sign(x),
    "tanh": lambda x: np.tanh(x),
    "pow": lambda x, y: np.power(x, y),
    "max": lambda *values: reduce(np.maximum, values),
    "min": lambda *values: reduce(np.minimum, values),
}
_STRUCTURE = (ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.Name, ast.Load, ast.Constant, ast.Call)


class Formula:
    """An arithmetic expression that works on arrays. Call it with the values of its names.

    Parameters
    ----------
    text : str
        Numbers, names, `+ - * / ^`, comparisons, and functions such as `exp`, `log` and `max`.
    functions : dict, optional
        Further functions that it may call, by name. Unlike the built-in ones, these can take text.

    Examples
    --------
    >>> Formula("2 + 3 * x^2")({"x": np.array([1, 2])})
    array([ 5., 14.])
    """

    def __init__(self, text: str, functions: Mapping[str, Callable[..., Any]] | None = None) -> None:
        self.text = " ".join(text.split())
        self._functions = dict(functions or {})
        if len(self.text) > LONGEST:
            raise InputError(f"A formula may have {LONGEST} characters; this one has {len(self.text)}.")
        try:
            self._tree = ast.parse(self.text.replace("^", "**"), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise InputError(f"The formula {self.text!r} is not valid arithmetic.") from None
        nodes = list(ast.walk(self._tree))
        for node in nodes:
            self._check(node)
        # The names that need a value are all but those of the functions.
        called = {id(node.func) for node in nodes if isinstance(node, ast.Call)}
        self.names = {node.id for node in nodes if isinstance(node, ast.Name) and id(node) not in called}

    def __call__(self, values: Mapping[str, Any]) -> FloatArray:
        """Return the formula's value, broadcast over the values of its names."""
        if missing := sorted(self.names - set(values)):
            raise InputError(f"The formula {self.text!r} needs {missing[0]!r}. {suggestion(missing[0], values)}")
        try:
            with np.errstate(all="ignore"):
                result = np.asarray(self._evaluate(self._tree, values), dtype=float)
        except (TypeError, ValueError, OverflowError, RecursionError) as error:
            raise InputError(f"The formula {self.text!r} cannot be evaluated: {error}") from None
        if np.isnan(result).any():
            raise InputError(f"The formula {self.text!r} has no value for some of its inputs.")
        return result

    def _check(self, node: ast.AST) -> None:
        """Refuse a piece of syntax, or a function, that is not on the lists."""
        if not isinstance(node, _STRUCTURE) and type(node) not in _OPERATORS:
            raise InputError(f"The formula {self.text!r} uses {type(node).__name__}, which is not plain arithmetic.")
        if isinstance(node, ast.Call):
            name = ast.unparse(node.func)
            known = _FUNCTIONS | self._functions
            if name not in known:
                raise InputError(f"The formula {self.text!r} calls the unknown {name!r}. {suggestion(name, known)}")

    def _evaluate(self, node: ast.expr, values: Mapping[str, Any]) -> Any:
        """Return the value of a node of the syntax tree, from the values of its branches."""

        def number(operand: ast.expr) -> FloatArray:
            return np.asarray(self._evaluate(operand, values), dtype=float)

        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name):
                return values[name]
            case ast.UnaryOp(operator, operand):
                return _OPERATORS[type(operator)](number(operand))
            case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]):
                return _OPERATORS[type(operator)](number(left), number(right))
            case ast.BoolOp(operator, operands):
                return reduce(_OPERATORS[type(operator)], map(number, operands))
            case ast.Call(ast.Name(name), arguments) if name in self._functions:
                return self._functions[name](*(self._evaluate(argument, values) for argument in arguments))
            case ast.Call(ast.Name(name), arguments):
                return _FUNCTIONS[name](*map(number, arguments))
        raise ValueError("write a chained comparison as a product of two")
