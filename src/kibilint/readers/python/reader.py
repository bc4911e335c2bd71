"""Takes each comment and string that holds a candidate to the evidence that fits its place."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from kibilint.analysis.evaluator import Evaluator
from kibilint.evidence.python.comments import prove_comment
from kibilint.evidence.python.described import prove_docstring
from kibilint.evidence.python.factor_tables import rung_quantity, table_of, table_quantities
from kibilint.evidence.python.fields import field_of, prove_field
from kibilint.evidence.python.formatters import Formatter, formatter_of, suffix_list
from kibilint.evidence.python.messages import prove_message
from kibilint.evidence.python.suffixes import suffix_of
from kibilint.evidence.python.unit_names import named_quantities
from kibilint.model.quantity import Role, Span
from kibilint.readers.prose.passage import Passage
from kibilint.readers.prose.quantities import quantities, read_passage, unproven
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.readers.python import pruning, roles
from kibilint.readers.python.ignores import directive_in
from kibilint.readers.python.literals import Text, docstring_text, message_text
from kibilint.readers.python.paragraphs import Paragraph, blank_code_spans, paragraphs
from kibilint.readers.python.templates import filling_of
from kibilint.readers.reading import Reading, line_around
from kibilint.syntax import lexer
from kibilint.syntax.nodes import Node
from kibilint.syntax.outline import Line, Outline
from kibilint.syntax.parsing import parse_line
from kibilint.units.filter import UnitFilter
from kibilint.units.labels import Topic

_COMMENT_MARK = re.compile(r"#+[:!]?")
# Comments for other tools, which may follow one for people.
_PRAGMA = re.compile(r"#\s*(?:noqa|type:|pragma:|pylint:|nosec|fmt:|kibilint:).*")


class Reader:
    """Reads one file."""

    def __init__(self, text: str, name: str, unit_filter: UnitFilter) -> None:
        self._text, self._unit_filter = text, unit_filter
        self._in_test = roles.is_test_file(name)
        self._outline = Outline(text)
        self._evaluator = Evaluator(self._outline)
        self._language = FileLanguage(text)
        self._hits: Sequence[int] | None = None
        self._reading = Reading()
        self._scans: list[Scan] = []
        self._collections: set[Node] = set()
        self._formatters: dict[Line, Formatter] = {}
        self._messages: list[tuple[Node, Scan]] = []
        self._comments_done = 0

    def read_around(self, hits: Sequence[int]) -> Reading:
        self._hits = hits
        lines: dict[Line, None] = {}
        for hit in hits:
            if Topic.NAMES not in self._unit_filter.topics and pruning.is_surely_not_text(
                self._outline, hit, in_test=self._in_test
            ):
                continue
            if comment := self._outline.comment_at(hit):
                self._read_comment(comment)
            elif line := self._outline.line_at(hit):
                lines[line] = None
        for line in lines:
            self._read_line(line)
        return self._finish()

    def read_all(self) -> Reading:
        for mark in re.finditer("#", self._text):
            if comment := self._outline.comment_at(mark.start()):
                self._read_comment(comment)
        line = self._outline.line_after(0)
        while line:
            self._read_line(line)
            line = line.next
        return self._finish()

    def _has_hit(self, start: int, end: int) -> bool:
        if self._hits is None:
            return True
        place = bisect_left(self._hits, start)
        return place < len(self._hits) and self._hits[place] < end

    def _read_comment(self, comment: Span) -> None:
        if comment.start < self._comments_done:
            return
        block = self._comment_block(comment)
        self._comments_done = block[-1].end
        text = Text()
        for span in block:
            if directive := directive_in(self._outline, span):
                self._reading.directives.append(directive)
            source = _PRAGMA.sub("", self._text[span.start : span.end])
            mark = _COMMENT_MARK.match(source)
            start = span.start + (mark.end() if mark else 0)
            text.add(
                self._text[start : span.start + len(source)], Span(start, span.start + len(source))
            )
            text.add("\n", Span(span.end, span.end + 1))
        for scan, _ in self._scan(text, Role.PROSE):
            prove_comment(self._evaluator, scan, Span(block[0].start, block[-1].end))

    def _comment_block(self, comment: Span) -> list[Span]:
        """A comment with those on the rows next to it, if each has its row to itself."""
        block = [comment]
        if self._whole_row_comment(comment.start) is None:
            return block
        while above := self._whole_row_comment(line_around(self._text, block[-1].start).start - 1):
            block.append(above)
        block.reverse()
        while below := self._whole_row_comment(block[-1].end + 1):
            block.append(below)
        return block

    def _whole_row_comment(self, offset: int) -> Span | None:
        if not 0 <= offset < len(self._text):
            return None
        row = line_around(self._text, offset)
        source = self._text[row.start : row.end].lstrip()
        comment = self._outline.comment_at(row.end - 1) if source.startswith("#") else None
        return comment if comment and comment.start == row.end - len(source) else None

    def _read_line(self, line: Line) -> None:
        if Topic.NAMES in self._unit_filter.topics and "=" in line.source:
            self._reading.quantities += named_quantities(self._evaluator, line)
        literals = self._literals(line)
        if not literals:
            return
        left_out = []
        if self._hits is not None:
            if pruning.holds_only_values(line, literals, in_test=self._in_test):
                return
            left_out = pruning.far_elements(line, literals)
        statements = line.statements_without(left_out) if left_out else line.statements
        nodes = (node for statement in statements for node in statement.walk())
        for node in nodes if statements else self._loose_strings(line, literals):
            if node.kind == "string" and self._has_hit(node.start, node.end):
                self._read_string(node)

    def _literals(self, line: Line) -> list[Span]:
        """The string literals on a line that hold a hit."""
        hits = self._hits
        if hits is None:
            return [
                token
                for token in lexer.tokens(self._text, line.start, line.end)
                if self._text[token.start] in "\"'"
            ]
        within = hits[bisect_left(hits, line.start) : bisect_left(hits, line.end)]
        return list(lexer.strings_at(self._text, line.start, within))

    def _loose_strings(self, line: Line, literals: list[Span]) -> Iterator[Node]:
        """The strings of a line that does not parse, each parsed alone."""
        for literal in literals:
            start = literal.start - len(lexer.prefix_of(self._text, literal.start))
            for shape in parse_line(f"[{self._text[start : literal.end]}]") or ():
                yield from Node(shape, start - 1, line, None).walk()

    def _read_string(self, string: Node) -> None:
        if roles.is_docstring(string):
            self._read_docstring(string)
        elif self._in_test or not self._read_suffix(string):
            self._read_message(string)

    def _read_docstring(self, string: Node) -> None:
        role = roles.docstring_role(string)
        if role is Role.PROSE and self._outline.has_open_string:
            role = Role.MESSAGE
        if role is not Role.VALUE:
            for scan, paragraph in self._scan(docstring_text(string), role):
                prove_docstring(self._evaluator, scan, string, paragraph)

    def _read_suffix(self, string: Node) -> bool:
        """Read a string that is one of a formatter's or a table's units. False if it is not."""
        found = self._reading.quantities
        if listed := suffix_list(string):
            if listed[0] not in self._collections:
                self._collections.add(listed[0])
                if formatter := formatter_of(self._evaluator, *listed):
                    found += formatter.quantities()
                    self._formatters |= dict.fromkeys(formatter.lines, formatter)
            return True
        suffix = suffix_of(string)
        if suffix is None or not suffix.power:
            return False
        if table := table_of(string):
            if table not in self._collections:
                self._collections.add(table)
                found += table_quantities(self._evaluator, table)
            return True
        rung = rung_quantity(self._evaluator, string, suffix)
        found += [rung] if rung else []
        return rung is not None

    def _read_message(self, string: Node) -> None:
        text = message_text(string, filling_of(string))
        use = roles.use_of(string, text.text, in_test=self._in_test)
        if use.role is Role.VALUE:
            return
        for scan, paragraph in self._scan(text, use.role, is_fixable=not use.is_translated):
            for occurrence in unproven(scan):
                if filler := field_of(scan, occurrence, text.fields, paragraph.start):
                    prove_field(self._evaluator, occurrence, filler)
            prove_message(self._evaluator, scan, string)
            self._messages.append((string, scan))

    def _scan(
        self, text: Text, role: Role, *, is_fixable: bool = True
    ) -> Iterator[tuple[Scan, Paragraph]]:
        whole = text.text
        has_code = role is Role.PROSE or (whole.count("\n") > 2 and not text.fields)
        for paragraph in paragraphs(whole, has_code=has_code):
            span = text.locate(paragraph.start, paragraph.end)
            if span is None or not self._has_hit(*span):
                continue

            def locate(start: int, end: int, shift: int = paragraph.start) -> Span | None:
                return text.locate(start + shift, end + shift)

            words, code = blank_code_spans(whole[paragraph.start : paragraph.end])
            is_heading = paragraph.is_heading and role is Role.PROSE
            passage = Passage(
                words,
                Role.HEADING if is_heading else role,
                locate,
                code,
                in_python=True,
                is_fixable=is_fixable,
            )
            self._scans.append(read_passage(passage, self._unit_filter, self._language))
            yield self._scans[-1], paragraph

    def _finish(self) -> Reading:
        for string, scan in self._messages:
            self._join_formatter(string, scan)
        for scan in self._scans:
            self._reading.quantities += quantities(scan, self._text)
        return self._reading

    def _join_formatter(self, string: Node, scan: Scan) -> None:
        """A size that a function returns belongs with the others that it returns."""
        formatter, function = self._formatters.get(string.line), string.line.scope
        for occurrence in scan.wanted:
            label = occurrence.label
            if not (label and occurrence.has_field):
                continue
            if formatter and label.is_data and label.prefix.power >= formatter.suffixes[-1].power:
                # What is left after the last suffix has been stepped like the rest.
                occurrence.prove(
                    formatter.fit(label, label.prefix.power), formatter.steps, is_of_figure=False
                )
                occurrence.group = formatter.group
            elif function and occurrence.proof and string.statement.kind == "return":
                occurrence.group = function.start
