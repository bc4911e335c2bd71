"""Links the default that a comment gives, in a configuration file or a code block."""

from collections.abc import Iterator

from kibilint.evidence.defaults.sample_comments import claim_in_sample
from kibilint.evidence.defaults.ties import tie
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, provider
from kibilint.readers.prose.defaults import defaults_in
from kibilint.readers.text_kinds import OtherComment


@provider(OtherComment, needs_unit=False)
def commented_defaults(text: OtherComment, file: File) -> Iterator[Link]:
    """`# In seconds (default: 90)` above `NAP_TIMEOUT=5`"""
    # A comment in a Go program is about that program's own defaults.
    if text.code.dialect.has_long_keys or file.index.is_embedded:
        for stated in defaults_in(text.scan):
            yield from tie(file, claim_in_sample(file.reading.source, text.scan, stated))
