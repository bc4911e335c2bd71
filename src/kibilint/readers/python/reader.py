"""Finds the comment or string around each hit, and tells which kind of text it is."""

import ast
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain

from kibilint.analysis import naming
from kibilint.analysis.dimensions import DIMENSIONS
from kibilint.analysis.index import Index
from kibilint.analysis.paths import is_test_file
from kibilint.model.quantity import Role, Span
from kibilint.readers.mapped import MappedText
from kibilint.readers.offsets import hits_in
from kibilint.readers.plain.paragraphs import blank_code_spans, paragraphs
from kibilint.readers.prose import read_passage
from kibilint.readers.prose.passage import Occurrence, Passage, shifted
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.readers.python import names, roles
from kibilint.readers.python.comments import comment_block, comment_text, directive_in
from kibilint.readers.python.examples import examples_in, tables_in
from kibilint.readers.python.literals import StringText, docstring_text, message_text
from kibilint.readers.python.records import (
    mark_compared_values,
    mark_repeated_values,
    option_values,
)
from kibilint.readers.python.suffixes import prefix_list, suffixes_in
from kibilint.readers.python.templates import FormatArguments, arguments_for
from kibilint.readers.reading import Reading
from kibilint.readers.text_kinds import (
    Argument,
    Comment,
    Docstring,
    Message,
    Name,
    Operand,
    Paragraph,
    SpelledAmount,
    Suffix,
)
from kibilint.syntax import nodes, strings
from kibilint.syntax.layout import LogicalLine
from kibilint.units.filter import UnitFilter
from kibilint.units.labels import Label, Topic
from kibilint.units.numbers import Figure


class Reader:
    """Reads what surrounds the offsets in `hits`, or the whole file if that is None."""

    def __init__(
        self,
        text: str,
        name: str,
        unit_filter: UnitFilter,
        hits: Sequence[int] | None,
        index: Index,
    ) -> None:
        self._text = text
        self._unit_filter = unit_filter
        self._hits = hits
        self._in_test = is_test_file(name)
        self._program = index.program_for(text, is_exhaustive=hits is None)
        self._tree = self._program.tree
        self._language = FileLanguage(text)
        self._reading = Reading(text, program=self._program)
        self._comments_done = 0

    def read(self) -> Reading:
        layout = self._tree.layout
        if self._hits is None:
            comments, lines = layout.comments(), list(layout.lines())
        else:
            comments, lines = layout.around(self._hits)
        for comment in comments:
            self._read_comment(comment)
        for line in lines:
            self._read_names(line)
            for string in self._strings_on(line):
                self._read_string(string)
        return self._reading

    def _has_hit(self, span: Span) -> bool:
        return bool(hits_in(self._hits, *span))

    def _read_comment(self, comment: Span) -> None:
        if comment.start < self._comments_done:
            return
        block = comment_block(self._tree, comment)
        self._comments_done = block[-1].end
        for span in block:
            if directive := directive_in(self._tree, span):
                self._reading.directives.append(directive)
        whole = Span(block[0].start, block[-1].end)
        for scan, _ in self._scan(comment_text(self._text, block), Role.PROSE):
            self._reading.texts.append(Comment(scan, whole))

    def _read_names(self, line: LogicalLine) -> None:
        """A line is parsed only if its words show that it may have such a name."""
        topics, texts, words = self._unit_filter.topics, self._reading.texts, line.possible_names
        for statement in line.statements if Topic.NAMES in topics else ():
            for node, span, label in names.assigned_names(statement):
                texts.append(Name(self._scan_of_name(span, label), node))
        for dimension in (each for each in DIMENSIONS if each.operand_topic in topics):
            for statement in line.statements if any(map(dimension.unit_named, words)) else ():
                for node, span, label in names.operands_in(statement, dimension):
                    texts.append(Operand(self._scan_of_name(span, label), node, dimension))
        if Topic.TIME_OPERANDS in topics and any(map(names.may_give_time, words)):
            for statement in line.statements:
                self._read_times(statement)

    def _read_times(self, statement: ast.stmt) -> None:
        for (node, span, label), count in names.spelled_amounts_in(statement):
            scan = self._scan_of_name(span, label)
            scan.units[0].figure = Figure(str(count), Fraction(count))
            self._reading.texts.append(SpelledAmount(scan, node))
        for argument in names.timed_arguments_in(statement):
            scan = self._scan_of_units(nodes.span(argument), Role.NAME, [])
            self._reading.texts.append(Argument(scan, argument))

    def _scan_of_name(self, span: Span, label: Label) -> Scan:
        unit = Occurrence(0, len(label.text), label, is_tentative=True)
        return self._scan_of_units(span, Role.NAME, [unit])

    def _strings_on(self, line: LogicalLine) -> Iterator[nodes.String]:
        """The strings on a line that hold a hit."""
        if self._hits is None:
            found = line.strings()
        elif self._in_test and not roles.may_show_in_test(line):
            return
        else:
            found = line.strings(hits_in(self._hits, line.start, line.end))
        # `["K", "M", "G"]` has only one hit, but each of its strings is read.
        listed = (prefix_list(string) or [string] for string in found)
        for string in dict.fromkeys(chain.from_iterable(listed)):
            yield from self._with_nested_strings(string)

    def _with_nested_strings(self, string: nodes.String) -> Iterator[nodes.String]:
        yield string
        for inner in strings.nested_in(string):
            if self._has_hit(nodes.span(inner)):
                yield from self._with_nested_strings(inner)

    def _read_string(self, string: nodes.String) -> None:
        if roles.is_docstring(string):
            self._read_docstring(string)
        elif not self._read_message(string) and not self._in_test:
            self._read_suffixes(string)

    def _read_docstring(self, string: nodes.String) -> None:
        role = roles.docstring_role(self._tree, string)
        if role is not Role.VALUE:
            owner = roles.documented_by(self._tree, string)
            is_parser = owner is not None and naming.has_word(owner.name, "parses_size")
            defaults: list[ast.AST] = []
            if isinstance(owner, nodes.Function):
                defaults += filter(None, [*owner.args.defaults, *owner.args.kw_defaults])
            text = docstring_text(string)
            for scan, paragraph in self._scan(text, role, describes_parser=is_parser):
                mark_repeated_values(self._program, scan, defaults)
                self._reading.texts.append(Docstring(scan, string, paragraph))
            # Changing an example in a command's help would change what the program prints.
            if role is Role.PROSE:
                self._reading.embedded += examples_in(text, self._has_hit)
            self._reading.embedded += tables_in(text)

    def _read_message(self, string: nodes.String) -> bool:
        """Add the string as a `Message` if people read it, and say whether they do."""
        is_shown = roles.is_shown_by_place(string, in_test=self._in_test)
        if is_shown is False:
            return False
        text = message_text(string, FormatArguments())
        is_fixable = not roles.is_translated(string)
        # A lone `_("KB")` is a formatter's suffix.
        if not is_fixable and not text.fields and suffixes_in(string):
            return False
        if not (is_shown or roles.looks_shown(string, text.text)):
            return False
        # Finding what fills the `%d` of "%d MB" may take a search of the file, so it is done last.
        if None in text.fields.values():
            text = message_text(string, arguments_for(self._program, string))
        for scan, paragraph in self._scan(text, Role.MESSAGE, is_fixable=is_fixable):
            mark_repeated_values(self._program, scan, option_values(roles.carrier_of(string)))
            mark_compared_values(scan, string)
            fields = {index - paragraph.start: node for index, node in text.fields.items()}
            self._reading.texts.append(Message(scan, string, fields))
        return True

    def _read_suffixes(self, string: nodes.String) -> None:
        if units := suffixes_in(string):
            scan = self._scan_of_units(nodes.span(string), Role.VALUE, units)
            scan.passage.is_fixable = not roles.is_translated(string)
            self._reading.texts.append(Suffix(scan, string))

    def _scan_of_units(self, span: Span, role: Role, units: list[Occurrence]) -> Scan:
        """For source that is no running text, and whose units are known already."""
        passage = Passage.of_source(self._text, span, role)
        passage.in_python = True
        return Scan(passage, self._unit_filter, FileLanguage(""), units)

    def _scan(
        self,
        text: MappedText,
        role: Role,
        *,
        is_fixable: bool = True,
        describes_parser: bool = False,
    ) -> Iterator[tuple[Scan, Paragraph]]:
        whole = text.text
        has_fields = isinstance(text, StringText) and bool(text.fields)
        has_code = role is Role.PROSE or (whole.count("\n") > 2 and not has_fields)
        for paragraph in paragraphs(whole, has_code=has_code):
            span = text.locate(paragraph.start, paragraph.end)
            if span is None or not hits_in(self._hits, *span):
                continue

            locate = shifted(text.locate, paragraph.start)
            words, code = blank_code_spans(whole[paragraph.start : paragraph.end])
            own_role = Role.HEADING if paragraph.is_heading and role is Role.PROSE else role
            passage = Passage(words, own_role, locate, code, in_python=True, is_fixable=is_fixable)
            passage.describes_parser = describes_parser
            yield read_passage(passage, self._unit_filter, self._language), paragraph
