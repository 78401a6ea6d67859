"""
The syntax tree that text, symbolic expressions and SymPy's expressions all become.

A tree holds what was typed: nothing in it is simplified, so no denominator has cancelled and no
radical has been rewritten. Trees can be far deeper than Python's stack, so every walk over one is
a loop, which :func:`fold` provides.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from functools import cached_property
from typing import NamedTuple, TypeVar

from sage.rings.integer import Integer
from sage.rings.rational import Rational

from .._base.aliases import Expression, Given
from .._common.arguments import is_symbolic

N = TypeVar("N")
V = TypeVar("V")

_QUOTED_LENGTH = 70
SERIES_METHODS = ("abs", "conjugate", "real_part", "imag_part", "sign", "revert")
"""The functions that keep a series algebraic, by the names of the methods that compute them."""
_METHOD_ALIASES = {"Abs": "abs", "re": "real_part", "im": "imag_part", "sgn": "sign"}


class RootRule(Enum):
    """Which root a fractional power means."""

    FIELD = "the one that ^ gives in the field"
    QQBAR = "the one that ^ gives over QQbar, for text that comes without a field"
    FUNCTION = "the principal one of the values at positive variables, for symbolic input"


class Node:
    operands: tuple["Node", ...] = ()

    def with_operands(self, operands: Sequence["Node"]) -> "Node":
        if all(map(operator.is_, operands, self.operands)):
            return self
        node = object.__new__(type(self))
        vars(node).update(vars(self), operands=tuple(operands))
        return node


class Literal(Node):
    """A number, a symbolic constant or a series."""

    def __init__(self, value: Given) -> None:
        self.value = value


class Bracket(NamedTuple):
    """A bracket after a name, which holds either its arguments or a further factor."""

    source: str
    """The name and the bracket, as they were typed."""
    arguments: tuple[str, ...] | None = None
    """The names in it, if it holds nothing else. It is then no factor."""
    terms: tuple[Node, ...] = ()
    """The terms in it, if it holds a sum, as the bracket of a factor would."""
    is_attached: bool = True
    """Whether neither a space nor an exponent stands before it."""


class Name(Node):
    """``is_typed`` holds for a name in text, until it is settled what that stands for."""

    def __init__(self, name: str, is_typed: bool = False, bracket: Bracket | None = None) -> None:
        self.name, self.is_typed, self.bracket = name, is_typed, bracket

    @property
    def arguments(self) -> tuple[str, ...] | None:
        return None if self.bracket is None else self.bracket.arguments


class Addition(Node):
    def __init__(self, *terms: Node) -> None:
        self.operands = terms


class Multiplication(Node):
    def __init__(self, *factors: Node) -> None:
        self.operands = factors


class Power(Node):
    def __init__(self, base: Node, exponent: Node, rule: RootRule = RootRule.FIELD) -> None:
        self.operands, self.rule = (base, exponent), rule


class Call(Node):
    """``function`` is Sage's symbolic function, where the input was symbolic."""

    def __init__(self, name: str, arguments: Sequence[Node], function: Given = None) -> None:
        self.name, self.operands, self.function = name, tuple(arguments), function


MINUS_ONE = Literal(Integer(-1))


def negative(node: Node) -> Node:
    if isinstance(node, Literal) and type(node.value) is Integer:
        return Literal(-node.value)
    return Multiplication(MINUS_ONE, node)


def quoted(text: str) -> str:
    text = " ".join(text[: 2 * _QUOTED_LENGTH].split())
    return text if len(text) <= _QUOTED_LENGTH else text[:_QUOTED_LENGTH] + " [...]"


def fold(
    root: N,
    combine: Callable[[N, list[V]], V],
    operands_of: Callable[[N], Sequence[N]] = operator.attrgetter("operands"),
) -> V:
    """Compute a value for each node from those of its operands, and return that of the root."""
    values: list[V] = []
    # A node is on the stack twice: to list its operands, and with their number to be combined.
    pending: list[tuple[N, int | None]] = [(root, None)]
    while pending:
        node, count = pending.pop()
        if count is None:
            operands = operands_of(node)
            if not operands:
                values.append(combine(node, []))
                continue
            pending.append((node, len(operands)))
            pending += [(operand, None) for operand in reversed(operands)]
        else:
            start = len(values) - count
            values[start:] = [combine(node, values[start:])]
    return values[0]


def nodes_in(*roots: Node) -> Iterator[Node]:
    pending = list(reversed(roots))
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(node.operands))


def is_plainly_integer(tree: Node) -> bool:
    """Tell whether it is a sum or a product of integers."""
    return all(
        type(node.value) is Integer
        if isinstance(node, Literal)
        else isinstance(node, Addition | Multiplication)
        for node in nodes_in(tree)
    )


class Formula:
    """
    An expression, or an equation as the difference of its sides.

    ``source`` is the text or the object that the user gave.
    """

    def __init__(self, source: Given, left: Node, right: Node | None = None) -> None:
        self.source, self.left, self.right = source, left, right
        self.tree = left if right is None else Addition(left, negative(right))
        self.is_text = isinstance(source, str)

    def __repr__(self) -> str:
        return quoted(str(self.source))

    @cached_property
    def occurrences(self) -> list[Name]:
        return [node for node in nodes_in(self.tree) if isinstance(node, Name)]

    @cached_property
    def names(self) -> set[str]:
        return {node.name for node in self.occurrences}

    @property
    def defined_name(self) -> str | None:
        """The name that stands alone on the left side, if there is one."""
        return self.left.name if self.right is not None and isinstance(self.left, Name) else None

    def with_names(self, replace: Callable[[Name], Node]) -> "Formula":
        def rebuild(node: Node, operands: list[Node]) -> Node:
            return replace(node) if isinstance(node, Name) else node.with_operands(operands)

        right = None if self.right is None else fold(self.right, rebuild)
        return Formula(self.source, fold(self.left, rebuild), right)

    def substituted(self, name: str, value: Node) -> "Formula":
        """Put a tree for a variable."""
        if any(isinstance(node, Call) and node.name == "revert" for node in nodes_in(self.tree)):
            raise ValueError(f"the reversion in {self} is a series at {name} = 0 only; use at=0")
        return self.with_names(lambda node: value if node.name == name else node)

    def radicals_around(self, *names: str) -> int:
        """Count the powers that may be fractional, and have one of these names in the base."""
        count = 0

        def holds_name(node: Node, operands: list[bool]) -> bool:
            nonlocal count
            if isinstance(node, Power) and operands[0]:
                count += not is_plainly_integer(node.operands[1])
            return node.name in names if isinstance(node, Name) else any(operands)

        fold(self.tree, holds_name)
        return count

    def is_rational(self) -> bool:
        """Tell whether it is plainly a rational function of its names."""
        return not self.radicals_around(*self.names) and not any(
            isinstance(node, Call) or (isinstance(node, Power) and _has_name(node.operands[1]))
            for node in nodes_in(self.tree)
        )


def _has_name(tree: Node) -> bool:
    return any(isinstance(node, Name) for node in nodes_in(tree))


def is_sympy(value: Given) -> bool:
    return type(value).__module__.startswith("sympy.") or any(
        kind.__module__ == "sympy.core.function" for kind in type(value).__bases__
    )


def _application(source: Given, name: str, arguments: Sequence[Node]) -> Name:
    """An undefined function is an unknown. Its arguments are checked where the field is known."""
    names = tuple(a.name if isinstance(a, Name) and not a.bracket else "" for a in arguments)
    return Name(name, bracket=Bracket(quoted(str(source)), names))


def symbolic_operation(expression: Expression, operands: list[Node]) -> Node | None:
    """Return the sum, product or power that it is, of these trees."""
    operation = expression.operator()
    if operation is operator.pow:
        return Power(operands[0], operands[1], RootRule.FUNCTION)
    kind = {"add_vararg": Addition, "mul_vararg": Multiplication}.get(
        getattr(operation, "__name__", "")
    )
    return None if kind is None else kind(*operands)


def _of_symbolic(root: Expression) -> Node:
    from sage.symbolic.function import SymbolicFunction

    def operands_of(expression: Expression) -> list[Expression]:
        is_constant = not expression.variables()
        if is_constant and not expression.is_numeric():
            # The value A(0) of an unknown is no number.
            parts = symbolic_parts(expression)
            is_constant = not any(isinstance(part.operator(), SymbolicFunction) for part in parts)
        return [] if is_constant else expression.operands()

    def node_of(expression: Expression, operands: list[Node]) -> Node:
        if expression.is_symbol():
            return Name(str(expression))
        if not operands:
            return Literal(expression.pyobject() if expression.is_numeric() else expression)
        function = expression.operator()
        if isinstance(function, SymbolicFunction):
            return _application(expression, function.name(), operands)
        name = function.name() if hasattr(function, "name") else str(function)
        return symbolic_operation(expression, operands) or Call(
            _METHOD_ALIASES.get(name, name), operands, function
        )

    return fold(root, node_of, operands_of)


def symbolic_parts(root: Expression) -> Iterator[Expression]:
    pending = [root]
    while pending:
        part = pending.pop()
        yield part
        pending += part.operands()


def _of_sympy(root: Given) -> Node:
    from sympy.core.function import AppliedUndef

    def method_of(expression: Given) -> str:
        name = type(expression).__name__
        return _METHOD_ALIASES.get(name, name)

    def operands_of(expression: Given) -> Sequence[Given]:
        is_arithmetic = expression.is_Add or expression.is_Mul or expression.is_Pow
        is_ours = is_arithmetic or method_of(expression) in SERIES_METHODS
        if isinstance(expression, AppliedUndef) or (is_ours and not expression.is_number):
            return expression.args
        return ()

    def node_of(expression: Given, operands: list[Node]) -> Node:
        if expression.is_Symbol:
            return Name(str(expression))
        if expression.is_Rational:
            value = Rational((int(expression.p), int(expression.q)))
            return Literal(value.numerator() if value.is_integer() else value)
        if not operands:
            converted = expression._sage_()
            return _of_symbolic(converted) if is_symbolic(converted) else Literal(converted)
        if isinstance(expression, AppliedUndef):
            return _application(expression, type(expression).__name__, operands)
        if expression.is_Pow:
            return Power(operands[0], operands[1], RootRule.FUNCTION)
        if expression.is_Add or expression.is_Mul:
            return Addition(*operands) if expression.is_Add else Multiplication(*operands)
        return Call(method_of(expression), operands)

    return fold(root, node_of, operands_of)


def symbolic_formula(value: Given) -> Formula | None:
    """Return the formula of one of Sage's or SymPy's expressions, and ``None`` for all else."""
    if is_symbolic(value):
        if not value.is_relational():
            return Formula(value, _of_symbolic(value))
        if value.operator() is operator.eq:
            return Formula(value, _of_symbolic(value.lhs()), _of_symbolic(value.rhs()))
    elif not is_sympy(value) or not hasattr(value, "is_Relational") or isinstance(value, type):
        return None
    elif not value.is_Relational:
        return Formula(value, _of_sympy(value.as_expr() if value.is_Poly else value))
    elif value.is_Equality:
        return Formula(value, _of_sympy(value.lhs), _of_sympy(value.rhs))
    raise ValueError(f"{value} is an inequality; give an equation")
