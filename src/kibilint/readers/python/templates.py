"""Tells which calls show text, and finds what fills the fields of `%`, `.format` and logging."""

import ast
import re
from collections.abc import Mapping, Sequence
from itertools import takewhile

from kibilint.analysis import naming
from kibilint.analysis.program import Program
from kibilint.analysis.vocabulary import NAMES
from kibilint.syntax import nodes, strings

# "Size:", "Size (MB)" and "size = "
_CAPTION_END = re.compile(r"""[:)\]=]\s*["']*\Z""")
_PERCENT_PLACEHOLDER = re.compile(r"%[-(.\w]")


class FormatArguments:
    """The arguments of a `%`, `.format` or logging call, handed out as the placeholders come."""

    def __init__(
        self,
        style: str = "",
        positional: Sequence[ast.expr] = (),
        named: Mapping[str, ast.expr] | None = None,
    ) -> None:
        self._style = style
        self._named = named or {}
        # After `*args`, nobody can tell which argument goes where.
        self._positional = list(takewhile(lambda each: type(each) is not ast.Starred, positional))
        self._taken = 0

    def percent(self, key: str | None, stars: int) -> ast.expr | None:
        if "%" not in self._style:
            return None
        self._taken += stars
        return self._next() if key is None else self._named.get(key)

    def braces(self, name: str) -> ast.expr | None:
        if "{" not in self._style:
            return None
        if not name:
            return self._next()
        if name.isdigit() and len(name) < 4:
            return next(iter(self._positional[int(name) :]), None)
        return self._named.get(name)

    def _next(self) -> ast.expr | None:
        self._taken += 1
        return self._positional[self._taken - 1] if self._taken <= len(self._positional) else None


def shows_text(call: ast.Call) -> bool:
    """Whether a call prints or logs its arguments."""
    name = nodes.called_name(call)
    if name == "write" and isinstance(call.func, ast.Attribute):
        return nodes.name_of(call.func.value) in ("stdout", "stderr")
    return is_output_function(name)


def is_output_function(name: str) -> bool:
    return name in NAMES["shows"] or naming.has_word(name, "shows_word")


def arguments_for(program: Program, string: nodes.String) -> FormatArguments:
    template = _unwrapped(string)
    if arguments := _arguments_at(template):
        return arguments
    # The template may be kept in a variable and filled in later.
    for target in nodes.targets_of(nodes.parent(template))[:1]:
        for use in _reads_of(program, target):
            if arguments := _arguments_at(_unwrapped(use)):
                return arguments
    return FormatArguments()


def _reads_of(program: Program, target: ast.expr) -> list[ast.expr]:
    """The places that get the value which `target` was given, and no other."""
    found: list[ast.expr] = []
    if isinstance(target, ast.Name):
        variable = program.scopes.variable(target.id, target)
        reads = program.scopes.reads(variable)
        found += [read for read in reads if program.scopes.only_binding(read) is target]
        if not isinstance(variable.scope, ast.ClassDef):
            return found
    attributes = program.attributes(nodes.name_of(target))
    return found + [each for each in attributes if program.members.bindings(each) == [target]]


def _unwrapped(node: ast.expr) -> ast.expr:
    """The call in `_("...")` or `dedent("...")`, which gives back its string."""
    while isinstance(call := nodes.parent(node), ast.Call) and node is not call.func:
        name = nodes.called_name(call)
        if name not in NAMES["translates"] and name != "dedent":
            break
        node = call
    return node


def _arguments_at(template: ast.expr) -> FormatArguments | None:
    owner = nodes.parent(template)
    match owner:
        case ast.BinOp(op=ast.Mod(), left=left, right=right) if left is template:
            positional = right.elts if isinstance(right, ast.Tuple) else [right]
            return FormatArguments("%", positional, _entries(right))
        case ast.Attribute(attr="format") if isinstance(call := nodes.parent(owner), ast.Call):
            return FormatArguments("{", call.args, _entries(call))
        case ast.Call() if _is_logged(template, owner):
            rest = owner.args[owner.args.index(template) + 1 :]
            return FormatArguments(_log_style(template), rest, _entries(rest[0] if rest else owner))
    return None


def _log_style(template: ast.expr) -> str:
    """`logging` fills in `%d`, and loguru `{}`."""
    if nodes.is_string(template) and not _PERCENT_PLACEHOLDER.search(strings.wording(template)):
        return "{"
    return "%"


def _is_logged(template: ast.expr, call: ast.Call) -> bool:
    """As in `log.info(template, size)` and `log.log(level, template, size)`."""
    is_print = nodes.called_name(call) in NAMES["joins"]
    return template in call.args[:2] and shows_text(call) and not is_print


def _entries(node: ast.expr) -> dict[str, ast.expr]:
    """The named values in a dict display or a call."""
    if isinstance(node, ast.Call):
        return {keyword.arg: keyword.value for keyword in node.keywords if keyword.arg}
    if isinstance(node, ast.Dict):
        pairs = zip(map(nodes.literal_text, node.keys), node.values, strict=True)
        return {key: value for key, value in pairs if key}
    return {}


def neighbours(string: nodes.String) -> tuple[ast.expr | None, ast.expr | None, str]:
    """The expressions shown right before and after a string, and what is put between them."""
    node = _unwrapped(string)
    shown, separator = _shown_together(node, strings.wording(string))
    if node not in shown:
        return None, None, ""
    place = shown.index(node)
    before = shown[place - 1] if place else None
    after = shown[place + 1] if place + 1 < len(shown) else None
    return _unless_plain_text(before), _unless_plain_text(after), separator


def _shown_together(node: ast.expr, wording: str) -> tuple[Sequence[ast.expr], str]:
    owner = nodes.parent(node)
    if _is_sum(owner):
        while _is_sum(nodes.parent(owner)):
            owner = nodes.parent(owner)
        assert isinstance(owner, ast.expr)
        return nodes.chain_of(owner, ast.Add), ""
    if isinstance(owner, ast.Call) and nodes.called_name(owner) in NAMES["joins"]:
        return owner.args, " "
    # A caption and its number: `row("Size (MB)", size)`.
    pair = owner.args if isinstance(owner, ast.Call) else getattr(owner, "elts", [])
    is_caption = _CAPTION_END.search(wording) and "%" not in wording
    return (pair if is_caption and len(pair) == 2 and pair[0] is node else []), " "


def _is_sum(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add)


def _unless_plain_text(node: ast.expr | None) -> ast.expr | None:
    return None if isinstance(node, ast.Constant) and nodes.is_string(node) else node
