"""The parts of an AsciiDoc document. With no outside parser, the reader's own blocks must serve."""

import re

from kibilint.fix.structure.anchors import may_lead_to
from kibilint.fix.structure.parts import WORDS, Part
from kibilint.readers.asciidoc import render
from kibilint.readers.asciidoc.blocks import parts_of

# The target of `<<target>>`, `<<target,text>>`, `xref:target[text]` or `link:#target[text]`.
_TARGET = re.compile(r"<<([^<>,]+)|\b(?:xref:|link:\S{0,300}?#)([^\[\n]{1,300})\[")


def parts(text: str) -> list[Part]:
    targets = [(each[1] or each[2]).rpartition("#")[2] for each in _TARGET.finditer(text)]
    found = [Part("a link", target) for target in targets]
    for kind, (start, end), _ in parts_of(text):
        if kind == "verbatim":
            found.append(Part("a code block", text[start:end]))
            continue
        block = render(text[start:end])
        words = block.text
        if kind == "heading" and any(may_lead_to(target, words) for target in targets):
            found.append(Part("a link", words))
        found.append(Part(kind, words, WORDS))
        found += [Part("a code span", words[slice(*span)]) for span in block.code]
    return found
