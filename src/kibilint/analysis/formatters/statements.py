"""Interprets statements. One that is skipped or not understood makes its targets unknown."""

import ast
from dataclasses import dataclass, replace

from kibilint.analysis import calls, naming
from kibilint.analysis.formatters import library, operators, outside, slicing, texts
from kibilint.analysis.formatters.calling import Calls
from kibilint.analysis.formatters.slicing import Slice, names_of, place_of, with_inner
from kibilint.analysis.formatters.state import (
    Frame,
    GiveUp,
    Question,
    Raised,
    Run,
    Text,
    Unknown,
    Value,
    lost,
)
from kibilint.analysis.program import Program
from kibilint.analysis.values import Scaled
from kibilint.syntax import nodes

_MOST_PASSES = 40


@dataclass(frozen=True)
class _Jump:
    """A `return`, `break` or `continue` on its way out."""

    kind: type
    value: Value = None


class Interpreter(Calls):
    """Runs one slice."""

    def __init__(self, program: Program, run: Run, part: Slice) -> None:
        super().__init__(program, run)
        self._slice = part

    def start(self) -> None:
        """Run the slice on the current sample."""
        owner = self._slice.owner
        frame = Frame(owner)
        self.depth = 0
        if isinstance(owner, calls.Helper):
            defaults = self.program.once(outside.usable_defaults, owner)
            for parameter in nodes.parameters_of(owner):
                name = parameter.arg
                if parameter in defaults:
                    frame.values[name] = self.value(defaults[parameter], Frame(None))
                else:
                    frame.values[name] = self.named_input(name, name)
        if isinstance(owner, ast.Lambda):
            self._hand_back(self.value(owner.body, frame))
        elif jump := self._block(list(self._slice.body), frame):
            self._hand_back(jump.value)
        elif not isinstance(owner, nodes.Function):
            # Other code can read a module's variables.
            self.run.show(frame.values)

    def _hand_back(self, value: Value) -> None:
        match value:
            case (Unknown() | Text() as number, Text() as suffix) if isinstance(value, tuple):
                if isinstance(number, Unknown) or number.lone_piece:
                    value = texts.text_of(number) + suffix
        self.run.show(value)

    def result(self, helper: calls.Helper, frame: Frame) -> Value:
        if isinstance(helper, ast.Lambda):
            return self.value(helper.body, frame)
        if len(helper.body) > slicing.MOST_STATEMENTS:
            raise GiveUp
        jump = self._block(helper.body, frame)
        return jump.value if jump else None

    def _block(self, statements: list[ast.stmt], frame: Frame) -> _Jump | None:
        self.descend()
        jump = None
        for statement in statements:
            self.run.step()
            if not frame.is_called and statement not in self._slice.kept:
                self._forget(statement, frame)
            elif jump := self._statement(statement, frame):
                break
        self.depth -= 1
        return jump

    def _statement(self, node: ast.stmt, frame: Frame) -> _Jump | None:
        match node:
            case ast.If():
                return self._block(
                    node.body if self.is_true(node.test, frame) else node.orelse, frame
                )
            case ast.AugAssign(target=ast.Name() | ast.Attribute() | ast.Subscript() as target):
                before, change = self.read(target, frame), self.value(node.value, frame)
                after = operators.operate(self.run, type(node.op), before, change, node)
                self.assign(target, after, frame)
            case ast.Assign() | ast.AnnAssign() if node.value:
                value = self._assigned(node.value, frame)
                for each in nodes.targets_of(node):
                    self.assign(each, value, frame)
            case ast.Return():
                return _Jump(ast.Return, self.value(node.value, frame) if node.value else None)
            case ast.For() | ast.AsyncFor():
                return self._for(node, frame)
            case ast.While():
                return self._while(node, frame)
            case ast.Break() | ast.Continue():
                return _Jump(type(node))
            case ast.Expr():
                self.value(node.value, frame)
            case ast.Raise():
                self.run.show(node.exc and self.value(node.exc, frame))
                raise Raised
            case ast.With() | ast.AsyncWith():
                for name in names_of(node).writes:
                    frame.values.pop(name, None)
                return self._block(node.body, frame)
            case ast.Try():
                return self._try(node, frame)
            case ast.Pass() | ast.Assert() | ast.AnnAssign() | ast.Import() | ast.ImportFrom():
                pass
            case ast.FunctionDef() | ast.Global():
                pass
            case _:
                raise GiveUp
        return None

    def _assigned(self, node: ast.expr, frame: Frame) -> Value:
        """`total = sum(f.size for f in files)` is an input, as the evaluator can tell."""
        value = self.value(node, frame)
        if isinstance(value, Unknown) and value.number is None and not frame.is_called:
            if nodes.called_name(node) in ("sum", "len"):
                return self.evaluated(node, value.key)
        return value

    def _for(self, node: ast.For | ast.AsyncFor, frame: Frame) -> _Jump | None:
        iterable = self.value(node.iter, frame)
        items = library.items_of(iterable)
        if items is None:
            return self._unknown_loop(node, frame)
        for each in items:
            self.assign(node.target, each, frame)
            jump = self._block(node.body, frame)
            if jump and jump.kind is not ast.Continue:
                return jump if jump.kind is ast.Return else None
            if isinstance(iterable, list) and len(iterable) != len(items):
                raise GiveUp
        return self._block(node.orelse, frame)

    def _while(self, node: ast.While, frame: Frame) -> _Jump | None:
        if not frame.is_called and self.program.once(_is_main_loop, node):
            return self._unknown_loop(node, frame)
        for _ in range(_MOST_PASSES):
            if not self.is_true(node.test, frame):
                return self._block(node.orelse, frame)
            jump = self._block(node.body, frame)
            if jump and jump.kind is not ast.Continue:
                return jump if jump.kind is ast.Return else None
        raise GiveUp

    def _unknown_loop(self, node: slicing.Loop, frame: Frame) -> _Jump | None:
        """Run one pass of `for path in paths`, which represents them all."""
        if frame.is_called and any(isinstance(each, ast.Return) for each in with_inner(node)):
            raise GiveUp
        self._forget(node, frame)
        if node in self._slice.focus:
            jump = self._block(node.body, frame)
            self._hand_back(jump and jump.value)
            self._forget(node, frame)
        return None

    def _try(self, node: ast.Try, frame: Frame) -> _Jump | None:
        """A handler that sets a variable is another way through. Others only end the run."""
        block = node.body + node.orelse
        for handler in node.handlers:
            is_kept = frame.is_called or handler in self._slice.kept
            sets = is_kept and any(names_of(each).writes for each in with_inner(handler))
            if sets and self.run.ask(Question(handler, "is run")):
                for statement in node.body:
                    self._forget(statement, frame)
                block = handler.body
                break
        jump = self._block(block, frame)
        return self._block(node.finalbody, frame) or jump

    def _forget(self, statement: ast.stmt, frame: Frame) -> None:
        """From here on, the evaluator is asked about whatever a statement may change."""
        names = self.program.once(_all_names, statement)
        frame.skipped |= dict.fromkeys(names.writes, statement)
        for name, value in list(frame.values.items()):
            is_exposed = isinstance(value, list | dict) and name in names.reads
            if is_exposed or name in names.writes:
                del frame.values[name]

    def assign(self, target: ast.expr, value: Value, frame: Frame) -> None:
        if isinstance(target, ast.Tuple | ast.List):
            self._unpack(target.elts, value, frame)
            return
        self.run.count_items(value)
        place = place_of(target)
        if isinstance(target, ast.Attribute | ast.Subscript):
            self.run.show(value)
            owner = self.value(target.value, frame)
            if isinstance(owner, dict) and isinstance(target, ast.Subscript):
                self._store(owner, self.value(target.slice, frame), value)
                return
            if not isinstance(owner, Unknown):
                raise GiveUp
        if isinstance(value, Unknown) and value.number and not value.number.origin:
            number = naming.apply(nodes.name_of(target), value.number)
            assert isinstance(number, Scaled)
            value = replace(value, number=number)
        # What was stored in `row.size` or `sizes[i]` is not that of the next row.
        for stale in [each for each in frame.values if not each.isidentifier() and place in each]:
            if stale.startswith((f"{place}.", f"{place}[")) or f"id={place!r}" in stale:
                del frame.values[stale]
        if place:
            frame.values[place] = value

    def _store(self, table: dict[Value, Value], key: Value, value: Value) -> None:
        if not isinstance(key, Text | int) or isinstance(value, tuple | list | dict):
            raise GiveUp
        table[key] = value

    def _unpack(self, targets: list[ast.expr], value: Value, frame: Frame) -> None:
        items = library.items_of(value)
        if nodes.has_starred(targets):
            raise GiveUp
        if isinstance(value, Unknown) and value.is_plain:
            names = map(nodes.name_of, targets)
            items = [self.named_input(name, (value.key, name)) for name in names]
        elif items is None:
            items = [lost(value, target) for target in targets]
        if len(items) != len(targets):
            raise Raised
        for target, each in zip(targets, items, strict=True):
            self.assign(target, each, frame)


def _is_main_loop(program: Program, loop: ast.While) -> bool:
    """As `while running:` is, around a formatter. A formatter's loop ends, and holds no other."""
    inner = list(nodes.own_statements(loop))
    if any(isinstance(each, slicing.Loop) for each in inner):
        return True
    if any(isinstance(each, ast.Break | ast.Return) for each in inner):
        return False
    return names_of(loop).reads.isdisjoint(_all_names(program, loop).writes)


def _all_names(program: Program, statement: ast.stmt) -> slicing.Names:
    names = [names_of(each) for each in with_inner(statement)]
    reads = frozenset(name for each in names for name in each.reads)
    return slicing.Names(reads, frozenset(name for each in names for name in each.writes))
