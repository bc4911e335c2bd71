"""The parts of a reStructuredText document, with each reference resolved to its target."""

import re
from collections.abc import Iterator

from docutils import nodes

from kibilint.fix.structure.parts import WORDS, Part, code_block, joined
from kibilint.readers.rst.parser import DirectiveBody, parse

_TABLE_NODES = (nodes.table, nodes.row, nodes.entry)
# ":term:`word`" and ":ref:`text <title>`". Sphinx can make a label of each section's title.
_ROLE = re.compile(r":(?:std:)?(term|ref):`(?:[^`]*<([^<>`]*)>|([^`]*))`")
_ROLE_TARGET = re.compile(r"<[^<>]*>`\Z")
_REFERENCE = "a reference"
_TABLE = "a table"


def parts(text: str) -> list[Part]:
    return joined(Outline(text).parts())


def tables_and_references(text: str) -> list[Part]:
    return [part for part in Outline(text).parts() if part.kind in (_TABLE, _REFERENCE)]


class Outline:
    def __init__(self, text: str) -> None:
        self._document = parse(text)
        self._language = ""  # of the latest `.. highlight::`
        # What can be referred to, in order. An explicit target wins over a title of its name.
        self.names = [*self._targets(), *self._titles(), *self._terms()]
        self.index_of: dict[str, int] = {}
        for index, name in enumerate(self.names):
            self.index_of.setdefault(nodes.fully_normalize_name(name), index)

    def parts(self) -> Iterator[Part]:
        return self._parts_of(self._document)

    def _targets(self) -> Iterator[str]:
        for target in self._document.findall(nodes.target):
            # In "`name <url>`_", the name is in the link that comes just before the target.
            is_embedded = isinstance(target.parent, nodes.TextElement) and not target.children
            source = (target.previous_sibling() if is_embedded else None) or target
            for name in target["names"] + target["dupnames"]:
                yield _as_written(name, source.astext())

    def _titles(self) -> Iterator[str]:
        return (title.astext() for title in self._document.findall(nodes.title))

    def _terms(self) -> Iterator[str]:
        for directive in self._document.findall(DirectiveBody):
            yield from directive.get("terms", ())

    def _resolved(self, name: str) -> Part:
        name = nodes.fully_normalize_name(name)
        return Part(_REFERENCE, f"{self.index_of.get(name, name)!r} ")

    def _parts_of(self, node: nodes.Node) -> Iterator[Part]:
        if not isinstance(node, nodes.Element):
            yield Part("text", node.astext(), WORDS)
            return
        kind = _TABLE if isinstance(node, _TABLE_NODES) else "the structure"
        yield Part(kind, f"<{node.tagname} {node.get('morecols')} {node.get('morerows')}>")
        yield from self._values_of(node)
        if isinstance(node, nodes.literal_block):
            yield from code_block(node.rawsource, node.get("language") or self._language)
        elif isinstance(node, nodes.doctest_block):
            yield from code_block(node.rawsource, "pycon")
        elif role := _ROLE.fullmatch(node.rawsource):
            yield self._resolved(role[2] or role[3] or "")
        elif isinstance(node, nodes.literal | nodes.comment | nodes.option_group | nodes.label):
            yield Part("a literal", node.astext())
        elif not isinstance(node, nodes.system_message):
            for child in node.children:
                yield from self._parts_of(child)
        yield Part(kind, f"</{node.tagname}>")

    def _values_of(self, node: nodes.Element) -> Iterator[Part]:
        """What an element says beside its text."""
        if isinstance(node, nodes.substitution_reference | nodes.substitution_definition):
            yield Part("a substitution", repr((node.get("refname"), node["names"])))
        elif "refname" in node:
            yield self._resolved(node["refname"])
        if "refuri" in node:
            yield Part("a link", node["refuri"])
        if isinstance(node, nodes.target) and not isinstance(node.parent, nodes.TextElement):
            # Other files may refer to `.. _label:`.
            yield Part("a target", repr(node["names"] + node["dupnames"]))
        elif isinstance(node, nodes.inline):
            yield Part("a link", "".join(_ROLE_TARGET.findall(node.rawsource)))
        elif isinstance(node, DirectiveBody):
            yield Part("a directive", f"{node['name']}:: {node['values']}")
            if node["name"] == "highlight":
                self._language = "".join(node["values"].lower().split()[:1])


def _as_written(name: str, source: str) -> str:
    """docutils keeps a target's name in lower case."""
    written = re.search(r"\s+".join(map(re.escape, name.split())), source, re.IGNORECASE)
    return written[0] if written else name
