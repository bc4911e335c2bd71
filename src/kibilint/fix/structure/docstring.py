"""The parts of a docstring: its doctests, and the tables and references of reStructuredText.

A docstring may be in any markup or in none, so the rest of what docutils sees in it is no guide.
"""

import inspect
import re

from kibilint.fix.structure.parts import Part, code_block

_DOCTEST = re.compile(r"^ *>>> .*(?:\n *(?!```|~~~)\S.*)*", re.MULTILINE)
# "`a link`_", "a_link_", ":term:`a word`", or a table's border.
_RST_MARKUP = re.compile(r"`_|[^\W_]_(?!\w)|:term:|glossary::|\+--|= +=")


def parts(text: str) -> list[Part]:
    text = inspect.cleandoc(text)
    found = [part for doctest in _DOCTEST.findall(text) for part in code_block(doctest, "pycon")]
    if _RST_MARKUP.search(text):
        from kibilint.fix.structure import rst

        found += rst.tables_and_references(text)
    return found
