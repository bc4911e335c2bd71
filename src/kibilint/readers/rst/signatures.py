"""Finds the defaults in the signatures of Sphinx's directives, which docutils leaves unread.

.. function:: serve(app, spill_bytes=1048576)
"""

import re
from collections.abc import Iterator

from kibilint.model.quantity import Role, Span
from kibilint.readers.prose.passage import Passage
from kibilint.readers.prose.scan import FileLanguage, Scan
from kibilint.readers.text_kinds import Signature
from kibilint.units.filter import UnitFilter

# A long signature goes on after a backslash.
_SIGNATURE = re.compile(
    r"\.\. (?:py:)?(?:\w*function|\w*method|class|decorator):: +(?P<name>[\w.]+)\((?:\\\n|.)*"
)
_DEFAULT = re.compile(r"(\w+)(?:: ?[\w| \[\]]{1,40}?)? ?= ?([0-9][0-9_.]*)(?=\s*[,)\]])")


def signatures_in(source: str, unit_filter: UnitFilter) -> Iterator[Signature]:
    for signature in _SIGNATURE.finditer(source):
        for default in _DEFAULT.finditer(source, *signature.span()):
            passage = Passage.of_source(source, Span(*default.span(2)), Role.PROSE)
            scan = Scan(passage, unit_filter, FileLanguage(""), [])
            yield Signature(scan, signature["name"], default[1])
