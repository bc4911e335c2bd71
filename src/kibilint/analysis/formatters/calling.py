"""Interprets calls: to helpers in the file, to the library, and to whatever shows text."""

import ast
from abc import abstractmethod

from kibilint.analysis import calls
from kibilint.analysis.bindings import scope_of
from kibilint.analysis.formatters import library, texts
from kibilint.analysis.formatters.expressions import Expressions
from kibilint.analysis.formatters.state import Frame, GiveUp, Text, Unknown, Value, key_of, lost
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes


class Calls(Expressions):
    """Text that is given to an unknown function counts as shown."""

    @abstractmethod
    def result(self, helper: calls.Helper, frame: Frame) -> Value: ...

    def call(self, node: ast.Call, frame: Frame) -> Value:
        name = nodes.name_of(node.func)
        is_output = name in NAMES["shows"] or name in NAMES["translates"]
        helper = None if is_output else self.program.once(Program.helper_of, node)
        if helper:
            return self._call_helper(node, helper, frame)
        if name in ("locals", "vars") and not node.args:
            return {texts.unplaced(key): value for key, value in frame.values.items()}
        callee = node.func
        receiver = self.value(callee.value, frame) if isinstance(callee, ast.Attribute) else None
        given = self.elements(node.args, frame)
        named = self._keywords(node, frame)
        if isinstance(receiver, Text):
            return texts.call_method(receiver, name, given, named)
        if isinstance(receiver, tuple | list | dict):
            return library.call_method(self.run, receiver, name, given)
        if name == "bit_length":
            return self._bit_length(receiver)
        if isinstance(receiver, Unknown) and receiver.number and receiver.number.factors:
            return receiver if name in NAMES["keeps_size_method"] else lost(receiver, name, given)
        if name in NAMES["translates"]:
            # The last text is the message of `pgettext`, and the plural of `ngettext`.
            messages = [each for each in given if isinstance(each, Text)]
            return messages[-1] if messages else lost(given)
        if self.program.once(_is_library_call, node):
            found = library.call(self.run, node, name, given, named)
            if found is not None:
                return found
        return self._call_unknown(node, receiver, given, named)

    def _keywords(self, node: ast.Call, frame: Frame) -> dict[str, Value]:
        named: dict[str, Value] = {}
        for keyword in node.keywords:
            if keyword.arg == "key" and isinstance(keyword.value, ast.Lambda):
                named["key"] = self._sort_key(keyword.value, frame)
                continue
            value = self.value(keyword.value, frame)
            if keyword.arg:
                named[keyword.arg] = value
            elif isinstance(value, dict):
                named |= {key.string: each for key, each in value.items() if isinstance(key, Text)}
        return named

    def _sort_key(self, function: ast.Lambda, frame: Frame) -> Value:
        def key(item: Value) -> Value:
            arguments = {parameter.arg: item for parameter in function.args.args[:1]}
            return self.value(function.body, Frame(function, frame.values | arguments, True))

        return key

    def _bit_length(self, value: Value) -> Value:
        if isinstance(value, Unknown) and value.number:
            return int(self.run.size_of(value)).bit_length()
        return value.bit_length() if isinstance(value, int) else lost(value, "bit_length")

    def _call_helper(self, node: ast.Call, helper: calls.Helper, frame: Frame) -> Value:
        passed = calls.arguments_of(node, helper)
        if passed is None:
            raise GiveUp
        arguments = {}
        for parameter, argument in passed.items():
            is_default = isinstance(nodes.parent(argument), ast.arguments)
            arguments[parameter.arg] = self.value(argument, Frame(None) if is_default else frame)
        self.run.count_items(arguments)
        if not frame.is_called and all(map(_is_plain, arguments.values())):
            # `folder_size(path)` need not be run to be the input.
            found = self.evaluated(node, key_of((helper, *arguments.values())))
            if not isinstance(found, Unknown) or found.number:
                return found
        for parameter in nodes.parameters_of(helper):
            arguments.setdefault(parameter.arg, self.named_input(parameter.arg, parameter.arg))
        is_nested = frame.owner in (scope_of(helper), helper)
        outer = frame.values if is_nested else {}
        return self.result(helper, Frame(helper, outer | arguments, is_called=True))

    def _call_unknown(
        self, node: ast.Call, receiver: Value, given: list[Value], named: dict[str, Value]
    ) -> Value:
        name = nodes.name_of(node.func)
        arguments = [*given, *named.values()]
        self.run.show(_message(name, given, named) or arguments)
        if name not in NAMES["shows"] and name not in NAMES["reads_argument"]:
            if any(isinstance(each, list | dict) for each in arguments):
                # It may change them.
                raise GiveUp
        key = key_of((receiver, name, *arguments))
        if any(map(_is_computed, [receiver, *arguments])):
            return Unknown(key)
        return self.named_input(nodes.name_of(node), key)


def _is_library_call(program: Program, node: ast.Call) -> bool:
    """True for `round` and `math.log`, and false for `self.log` and `logging.log`."""
    callee = node.func
    if nodes.called_name(node) == "next":
        return bool(node.args) and isinstance(node.args[0], ast.GeneratorExp)
    if isinstance(callee, ast.Attribute):
        return nodes.name_of(callee.value) in NAMES["libraries"]
    return program.scopes.is_imported_or_built_in(callee)


def _message(name: str, given: list[Value], named: dict[str, Value]) -> Value:
    """What `print(n, unit)` and `log.info("%d %s", n, unit)` put together."""
    if name in NAMES["joins"]:
        return texts.join(given, texts.text_of(named.get("sep", texts.unplaced(" "))))
    if name == "log" and given and not isinstance(given[0], Text):
        given = given[1:]
    if name in NAMES["logs"] and len(given) > 1 and isinstance(given[0], Text):
        return texts.fill_percent(given[0], tuple(given[1:]))
    return None


def _is_plain(value: Value) -> bool:
    return isinstance(value, Unknown) and value.is_plain


def _is_computed(value: Value) -> bool:
    """Whether a value holds a scaled number, which an unknown function may pass on in any form."""
    if isinstance(value, Text):
        return any(map(_is_computed, value.marks))
    if isinstance(value, tuple | list):
        return any(map(_is_computed, value))
    return isinstance(value, Unknown) and not value.is_plain
