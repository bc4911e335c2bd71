"""Runs the statements of a slice. One that is skipped makes its targets unknown."""

import ast
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from kibilint.analysis import calls, library, texts
from kibilint.analysis.evaluator import Frame
from kibilint.analysis.formatters import inputs, slicing
from kibilint.analysis.formatters.conditions import Path, Question
from kibilint.analysis.formatters.path_evaluator import (
    NotUnderstood,
    PathEvaluator,
    Raised,
    can_change,
    named_input,
)
from kibilint.analysis.formatters.slicing import Slice, names_of, with_inner
from kibilint.analysis.program import Program
from kibilint.analysis.values import (
    NONE,
    Items,
    MarkedText,
    TooMuchWork,
    Value,
)
from kibilint.syntax import nodes

_MAX_PASSES = 40


class _Jump(NamedTuple):
    """A `return`, `break` or `continue` on its way out."""

    kind: type[ast.stmt]
    value: Value = NONE


class Runner(PathEvaluator):
    def __init__(self, program: Program, part: Slice) -> None:
        super().__init__(program)
        self._slice = part

    @property
    def work(self) -> int:
        return self._work

    def run(self, path: Path) -> list[MarkedText]:
        """What the slice shows on one path, for that path's sample."""
        self._path, self._shown, self._skipped = path, [], {}
        self._depth, self._file = 0, Frame()
        with suppress(Raised):
            self._start(self._slice.owner)
        return self._shown

    def _start(self, owner: ast.AST) -> None:
        if not isinstance(owner, calls.Helper):
            frame = Frame()
            self._block(self._slice.body, frame)
            self._show(*frame.variables.values())  # other code can read a module's variables
            return
        frame = Frame(owner)
        defaults = self._program.once(inputs.usable_defaults, owner)
        for parameter in nodes.parameters_of(owner):
            name, default = parameter.arg, defaults.get(parameter)
            frame.variables[name] = (
                self._value(default, Frame()) if default else named_input(name, name)
            )
        self._hand_back(self._body(owner, frame))

    def _hand_back(self, value: Value) -> None:
        """`return n, unit` is as good as `return f"{n} {unit}"`."""
        match value:
            case Items(values=tuple([number, MarkedText() as suffix])):
                if not isinstance(texts.unwrapped(number), MarkedText):
                    value = texts.text_of(number) + suffix
        self._show(value)

    def _body(self, helper: calls.Helper, frame: Frame) -> Value:
        if isinstance(helper, ast.Lambda):
            return self._value(helper.body, frame)
        jump = self._block(helper.body, frame)
        return jump.value if jump else NONE

    def _block(self, statements: Sequence[ast.stmt], frame: Frame) -> _Jump | None:
        self._descend()
        jump = None
        for statement in statements:
            self._work += 1
            if not frame.caller and statement not in self._slice.kept:
                self._forget(statement, frame)
            elif jump := self._statement(statement, frame):
                break
        self._depth -= 1
        return jump

    def _statement(self, node: ast.stmt, frame: Frame) -> _Jump | None:
        match node:
            case ast.If():
                return self._block(
                    node.body if self._test(node.test, frame) else node.orelse, frame
                )
            case ast.AugAssign():
                before, change = self._value(node.target, frame), self._value(node.value, frame)
                self._assign(node.target, self._operate(node.op, before, change, node), frame)
            case ast.Assign() | ast.AnnAssign() if node.value:
                value = self._value(node.value, frame)
                for target in nodes.targets_of(node):
                    self._assign(target, value, frame)
            case ast.Return():
                return _Jump(ast.Return, self._value(node.value, frame) if node.value else NONE)
            case ast.For() | ast.AsyncFor() | ast.While():
                return self._loop(node, frame)
            case ast.Break() | ast.Continue():
                return _Jump(type(node))
            case ast.Expr():
                self._value(node.value, frame)
            case ast.Raise():
                self._show(self._value(node.exc, frame) if node.exc else NONE)
                raise Raised
            case ast.With() | ast.AsyncWith():
                for name in names_of(node).writes:
                    frame.variables.pop(name, None)
                return self._block(node.body, frame)
            case ast.Try():
                return self._try(node, frame)
            case ast.Pass() | ast.Assert() | ast.AnnAssign() | ast.Import() | ast.ImportFrom():
                pass
            case ast.FunctionDef() | ast.Global():
                pass
            case _:
                raise NotUnderstood
        return None

    def _loop(self, loop: slicing.Loop, frame: Frame) -> _Jump | None:
        if isinstance(loop, ast.While):
            if not frame.caller and self._program.once(slicing.is_main_loop, loop):
                return self._unknown_loop(loop, frame)
            passes = self._while_true(loop.test, frame)
        else:
            iterable = self._value(loop.iter, frame)
            if library.items_of(iterable) is None:
                return self._unknown_loop(loop, frame)
            passes = self._for_each(loop.target, iterable, frame)
        for _ in passes:
            jump = self._block(loop.body, frame)
            if jump and jump.kind is not ast.Continue:
                return jump if jump.kind is ast.Return else None
        return self._block(loop.orelse, frame)

    def _while_true(self, test: ast.expr, frame: Frame) -> Iterator[None]:
        for _ in range(_MAX_PASSES):
            if not self._test(test, frame):
                return
            yield None
        raise TooMuchWork

    def _unknown_loop(self, loop: slicing.Loop, frame: Frame) -> _Jump | None:
        """Run one pass of `for path in paths`, which represents them all."""
        if frame.caller and any(isinstance(each, ast.Return) for each in with_inner(loop)):
            raise NotUnderstood
        self._forget(loop, frame)
        if loop in self._slice.focus:
            if jump := self._block(loop.body, frame):
                self._hand_back(jump.value)
            self._forget(loop, frame)
        return None

    def _try(self, node: ast.Try, frame: Frame) -> _Jump | None:
        """`except ImportError: base = 1000` is another path. A handler that sets nothing is not."""
        block = node.body + node.orelse
        for handler in node.handlers:
            is_kept = frame.caller or handler in self._slice.kept
            sets = is_kept and any(names_of(each).writes for each in with_inner(handler))
            if sets and self._path.ask(Question(handler, "is run")):
                for statement in node.body:
                    self._forget(statement, frame)
                block = handler.body
                break
        jump = self._block(block, frame)
        return self._block(node.finalbody, frame) or jump

    def _forget(self, statement: ast.stmt, frame: Frame) -> None:
        """From here on, the evaluator is asked about whatever a statement may change."""
        names = self._program.once(slicing.all_names, statement)
        if not frame.caller:
            self._skipped |= dict.fromkeys(names.writes, statement)
        for name, value in list(frame.variables.items()):
            if name in names.writes or (name in names.reads and can_change(value)):
                del frame.variables[name]
