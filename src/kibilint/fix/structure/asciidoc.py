"""The parts of an AsciiDoc document. With no outside parser, the reader's own blocks must serve."""

from kibilint.fix.structure.parts import WORDS, Part
from kibilint.readers.asciidoc import parts_of, render


def parts(text: str) -> list[Part]:
    found = []
    for kind, (start, end) in parts_of(text):
        if kind == "verbatim":
            found.append(Part("a code block", text[start:end]))
            continue
        block = render(text[start:end])
        found.append(Part(kind, block.text, WORDS))
        found += [Part("a code span", block.text[slice(*span)]) for span in block.code]
    return found
