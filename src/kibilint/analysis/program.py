"""One Python file, with all that the analysis has worked out about it so far."""

import ast
from fractions import Fraction

from kibilint.analysis import calls
from kibilint.analysis.evaluator import Evaluator
from kibilint.analysis.index import Index
from kibilint.analysis.members import Members
from kibilint.analysis.scopes import Scopes
from kibilint.analysis.values import Value
from kibilint.common.caching import Memo
from kibilint.model.quantity import OtherFile, Step
from kibilint.syntax import nodes
from kibilint.syntax.tree import Tree


class Parsed:
    """What follows from a module's text alone, and so holds for every check that reads it."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.scopes = Scopes(tree)
        self.members = Members(tree, self.scopes)


class Program(Memo):
    """Nothing is parsed or evaluated until it is asked for."""

    def __init__(
        self,
        parsed: Parsed,
        index: Index | None = None,
        name: str = "",
        file: OtherFile | None = None,
    ) -> None:
        self.tree = parsed.tree
        self.scopes = parsed.scopes
        self.members = parsed.members
        self.index = index or Index()
        self.name = name  # its path within the project, with forward slashes
        self.file = file  # None for the text that is being checked
        self._evaluator = self.new_evaluator()

    def new_evaluator(self) -> Evaluator:
        return Evaluator(self)

    def step(self, node: ast.AST, message: str) -> Step:
        """A step of a proof, at one of this program's nodes."""
        return Step(nodes.span(node), message, self.file)

    def evaluate(self, node: ast.AST) -> Value:
        """The value of an expression, or of the target of a binding."""
        return self._evaluator.evaluate(node)

    def constant(self, node: ast.AST) -> Fraction | None:
        return self._evaluator.constant(node)

    def helper_of(self, call: ast.Call) -> calls.Helper | None:
        """The function in this file that a call goes to."""
        return calls.helper_of(call, self.scopes, self.members)

    def attributes(self, name: str) -> list[ast.Attribute]:
        """Every place that reads an attribute of this name, as `x.size += 1` does too."""
        return list(filter(nodes.is_read, self.tree.names.attributes(name)))
