"""The index of names: which nodes of a file mention a name, bind it or store to it.

Parsing is slow, so the text is searched first, and only the code around a likely place is parsed.
A test on the text may let through too much, but never too little. `is_exhaustive` turns those
tests off, which must change no finding.
"""

import ast
import re
from collections.abc import Iterable, Iterator

from kibilint.common.caching import cached_property
from kibilint.syntax import nodes
from kibilint.syntax.outline import Outline

_CLASS = re.compile(r"class(?=[\s\\]+([^\s\\(\[:]+))")
_FUNCTION = re.compile(r"def(?=[\s\\]+([^\s\\(\[:]+))")
# The rest of an import statement, with its brackets or its continued lines.
_IMPORTED = re.compile(r"import\b(?:[ \t\\\n]*\((?:#.*|[^)])*|(?:\\\n|.)*)")
_STAR_IMPORT = re.compile(r"import[\s\\]*\*")
_REST_OF_LINE = re.compile(r"(?:\\\r?\n|.)*")
_WORD = re.compile(r"[^\s\\,;#]+")

_ASSIGNS = r"[-+*/%@&|^<>]{0,2}=(?!=)"
# What can follow a name that is assigned to: `= 1`, `: int = 1`, `:= 1`, or a comment in brackets.
_AFTER_ASSIGNED = re.compile(r"[\s\\)]*(?:=(?!=)|:(?!\n)|#)")
# What can follow a name that is stored to: `= 1`, `+= 1`, `: int`, `, b = pair`, ` in sizes`.
_AFTER_TARGET = re.compile(rf"""["']?[\s\\]*(?:[,:)\]#]|{_ASSIGNS}|in\b)""")
_MAY_STORE = re.compile(r"(?<![=!])=(?!=)|:|\bin\b")
# `size(`, `size[` and `size.` read the name, unless one of `_DEFINES` comes before.
_AFTER_READ = re.compile(r"[ \t]*[(\[.]")
_DEFINES = re.compile(r"\b(?:def|class|import)\b")
_DEFINITION_BEFORE = re.compile(r"\b(?:def|class)\s+\Z")
_DOT_BEFORE = re.compile(r"\.(?:[\s\\]|#.*\n)*\Z")

_MAY_BE_TARGET = ast.Name | ast.Tuple | ast.List | ast.Starred
Declaration = ast.Global | ast.Nonlocal


class Names:
    """Lists are in the order of the source. Where a `may_be_` method says False, it is certain."""

    def __init__(self, outline: Outline, node_at: nodes.Finder, *, is_exhaustive: bool) -> None:
        self._outline = outline
        self._text = outline.text
        self._node_at = node_at
        self._is_exhaustive = is_exhaustive
        self._assigned: dict[str, list[int]] = {}
        self._declared: dict[str, list[Declaration]] = {}
        self._targets: dict[nodes.Function, dict[str, list[ast.AST]] | None] = {}

    # Where a name is used.

    def mentions(self, name: str, within: ast.AST | None = None) -> list[ast.AST]:
        """The innermost node at each place that has `name` as a word, outside comments.

        For "size", that may be `size`, `a.size`, `size=1`, `def size`, the string "the size", or
        an `Unparsed` statement.
        """
        offsets = self._occurrences(name, within)
        return self._nodes(offset for offset in offsets if not self._outline.comment_at(offset))

    def attributes(self, name: str) -> list[ast.Attribute]:
        """Each `x.name`."""
        offsets = self._occurrences(name)
        found = self._nodes(at for at in offsets if self._is_exhaustive or self._follows_a_dot(at))
        return [node for node in found if isinstance(node, ast.Attribute) and node.attr == name]

    def strings(self, name: str) -> list[ast.AST]:
        """Each string literal that is just this name."""
        offsets = self._occurrences(name)
        found = self._nodes(
            at for at in offsets if self._is_exhaustive or self._follows_a_quote(at)
        )
        return [node for node in found if nodes.literal_text(node) == name]

    def has_part(self, word: str) -> bool:
        """Whether a variable has this word in its name, as `SIX_GIB` and `GIB` have `GIB`."""
        found = re.finditer(rf"(?<![^\W_]){re.escape(word)}(?![^\W_])", self._text)
        offsets = (each.start() for each in found if not self._outline.comment_at(each.start()))
        return any(isinstance(self._node_at(at), ast.Name | ast.Attribute) for at in offsets)

    def is_imported(self, name: str) -> bool:
        """Whether the file has `import name`, `import name.part` or `from x import name`."""
        offsets = filter(self._may_be_in_import, self._occurrences(name))
        found = (self._node_at(offset, enters_strings=False) for offset in offsets)
        aliases = (node for node in found if isinstance(node, ast.alias))
        return any(alias.name.partition(".")[0] == name for alias in aliases)

    def may_be_imported(self, name: str) -> bool:
        return self._is_exhaustive or name in self._imported or bool(self.star_imports)

    @cached_property
    def _imported(self) -> set[str]:
        return set(re.findall(r"\w+", " ".join(_IMPORTED.findall(self._text))))

    def _may_be_in_import(self, offset: int) -> bool:
        line = self._outline.line_at(offset)
        return self._is_exhaustive or (line is not None and "import" in line.source)

    # Where a variable is bound.

    def definitions(self, name: str) -> list[nodes.Definition]:
        """Each `def name` and `class name`."""
        offsets = self._occurrences(name)
        likely = (
            at for at in offsets if _DEFINITION_BEFORE.search(self._text, max(at - 40, 0), at)
        )
        found = self._nodes(offsets if self._is_exhaustive else likely, enters_strings=False)
        return [node for node in found if isinstance(node, nodes.Definition) and node.name == name]

    def may_be_class(self, name: str) -> bool:
        return self._is_exhaustive or name in self._classes

    def may_be_function(self, name: str) -> bool:
        """Whether there may be a `def` of this name, or a lambda that is assigned to it."""
        return self._is_exhaustive or name in self._functions or self.may_be_assigned(name)

    def may_be_assigned(self, name: str) -> bool:
        return self._is_exhaustive or bool(self._assignment_offsets(name))

    @cached_property
    def _classes(self) -> set[str]:
        return set(_CLASS.findall(self._text))

    @cached_property
    def _functions(self) -> set[str]:
        return set(_FUNCTION.findall(self._text))

    def _assignment_offsets(self, name: str) -> list[int]:
        """Where a variable or an attribute may be the target of `=` or `:=`."""
        if name not in self._assigned:
            self._assigned[name] = [
                offset
                for offset in self._occurrences(name)
                if self._is_exhaustive or _AFTER_ASSIGNED.match(self._text, offset + len(name))
            ]
        return self._assigned[name]

    def possible_bindings(self, name: str, scope: ast.AST) -> list[ast.AST]:
        """Every node that binds or declares the variable `name` of a scope, among some others."""
        if isinstance(scope, nodes.Function) and not self._is_exhaustive:
            # A function is parsed already, so one pass over its statements serves all its names.
            if scope not in self._targets:
                self._targets[scope] = _targets_in(scope)
            if (targets := self._targets[scope]) is not None:
                return targets.get(name, [])
        found: list[ast.AST | None] = []
        for offset in self._binding_offsets(name, scope):
            node = self._node_at(offset, enters_strings=False)
            if isinstance(node, ast.JoinedStr) and ":=" in nodes.source(node):
                node = self._node_at(offset)
            if not (isinstance(node, nodes.Unparsed) and self._is_plainly_read(offset, name)):
                found.append(node)
        return [node for node in dict.fromkeys(found) if node]

    def _binding_offsets(self, name: str, scope: ast.AST) -> Iterator[int]:
        offsets = self._occurrences(name, scope)
        if self._is_exhaustive:
            yield from offsets
            return
        # A function binds a name of the module only through `global`, and a class's never.
        skips_functions = isinstance(scope, ast.Module) and not self.declarations(name)
        skips_functions |= isinstance(scope, ast.ClassDef) and not scope.body
        skipped_to = 0
        for offset in offsets:
            if offset < skipped_to or self._text[offset - 1 : offset] == ".":
                continue
            if self._is_plainly_read(offset, name):
                continue
            if skips_functions and (end := self._outline.function_end(offset)):
                skipped_to = end
            else:
                yield offset

    def _is_plainly_read(self, offset: int, name: str) -> bool:
        text = self._text
        if not _AFTER_READ.match(text, offset + len(name)):
            return False
        before = text[max(offset - 200, 0) : offset].rpartition("\n")[2]
        # `import a, \\` and `b.c` on the next line binds b. So does `def b(`.
        is_continued = text[offset - len(before) - 2 : offset - len(before)] == "\\\n"
        return not (is_continued or _DEFINES.search(before))

    def declarations(self, name: str) -> list[Declaration]:
        """Each `global name` and `nonlocal name`."""
        if name not in self._declared:
            lines = self._declaring_lines
            offsets = (at for at, words in lines.items() if self._is_exhaustive or name in words)
            found = self._nodes(offsets, enters_strings=False)
            self._declared[name] = [
                node for node in found if isinstance(node, Declaration) and name in node.names
            ]
        return self._declared[name]

    @cached_property
    def _declaring_lines(self) -> dict[int, list[str]]:
        """The words of what looks like a `global` or `nonlocal` statement, by its offset."""
        text = self._text
        found = {}
        for offset in sorted(self._occurrences("global") + self._occurrences("nonlocal")):
            before = text[text.rfind("\n", 0, offset) + 1 : offset].rstrip()
            if before[-1:] in ("", ":", ";") and not self._outline.in_long_string(offset):
                line = _REST_OF_LINE.match(text, offset)
                assert line
                found[offset] = _WORD.findall(line[0])
        return found

    @cached_property
    def star_imports(self) -> list[ast.AST]:
        """The `*` of each `from limits import *`."""
        stars = (match.end() - 1 for match in _STAR_IMPORT.finditer(self._text))
        found = self._nodes(stars, enters_strings=False)
        return [node for node in found if isinstance(node, ast.alias)]

    # Where an attribute or an item gets a value. Each list holds some other nodes too.

    def possible_stores(self, name: str) -> list[ast.AST]:
        """Each attribute, class variable, key and keyword of this name that gets a value."""
        return self._stores_among(self._occurrences(name), name)

    def possible_attribute_stores(self, name: str) -> list[ast.AST]:
        """As in `x.name += 1`, `setattr(x, "name", 1)`, and `name = 1` in a class."""
        return self._stores_among(filter(self._may_be_attribute, self._occurrences(name)), name)

    def possible_attribute_assignments(self, name: str) -> list[ast.AST]:
        """As in `x.name = 1`, and `name = 1` in a class."""
        offsets = self._assignment_offsets(name)
        return self._stores_among(filter(self._may_be_attribute, offsets), name)

    def _stores_among(self, offsets: Iterable[int], name: str) -> list[ast.AST]:
        likely = (offset for offset in offsets if self._may_store(offset, name))
        return self._nodes(likely, enters_strings=False)

    def _may_be_attribute(self, offset: int) -> bool:
        """In a function, a bare name is a variable or a keyword, and sets no attribute."""
        if self._is_exhaustive or self._follows_a_dot(offset) or self._follows_a_quote(offset):
            return True
        return self._outline.function_end(offset) is None

    def _may_store(self, offset: int, name: str) -> bool:
        # Where the code does not parse, the text has to decide even without shortcuts.
        if self._is_exhaustive and not isinstance(self._node_at(offset), nodes.Unparsed):
            return True
        outline, text = self._outline, self._text
        before = text[max(offset - 40, 0) : offset]
        if _DEFINITION_BEFORE.search(before):
            return True
        if not _AFTER_TARGET.match(text, offset + len(name)):
            return outline.function_end(offset) is None and not before.endswith(".")
        line = outline.line_at(offset)
        return bool(line and (_MAY_STORE.search(text, offset, line.end) or "attr" in line.source))

    # What all the searches share.

    def _occurrences(self, name: str, within: ast.AST | None = None) -> list[int]:
        if within is None:
            return self._outline.occurrences(name)
        return self._outline.occurrences(name, *nodes.span(within))

    def _nodes(self, offsets: Iterable[int], *, enters_strings: bool = True) -> list[ast.AST]:
        found = (self._node_at(offset, enters_strings=enters_strings) for offset in offsets)
        return [node for node in dict.fromkeys(found) if node]

    def _follows_a_dot(self, offset: int) -> bool:
        return bool(_DOT_BEFORE.search(self._text, max(offset - 200, 0), offset))

    def _follows_a_quote(self, offset: int) -> bool:
        return self._text[offset - 1 : offset] in ('"', "'")


def seems_to_set_attribute(statement: nodes.Unparsed, name: str) -> bool:
    """For code that does not parse, such as `gate.limit = 10 *`."""
    return bool(re.search(rf"\.{re.escape(name)}\s*{_ASSIGNS}", nodes.source(statement)))


def _targets_in(function: nodes.Function) -> dict[str, list[ast.AST]] | None:
    """What the statements in a function bind or declare, at any depth, by name and in order.

    None if names may be bound in other ways too: by `:=`, or by a statement that does not parse.
    """
    if ":=" in nodes.source(function):
        return None
    found: dict[str, list[ast.AST]] = {}
    pending: list[ast.AST] = [function]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.expr):
            if not isinstance(node, _MAY_BE_TARGET) or isinstance(node.ctx, ast.Load):
                continue
        elif isinstance(node, nodes.Unparsed):
            return None
        if name := nodes.bound_name(node):
            found.setdefault(name, []).append(node)
        pending += reversed(nodes.direct_children(node))
    return found
