"""Links a comment that is only a duration to the constant that it stands beside."""

from collections.abc import Iterator

from kibilint.analysis import naming
from kibilint.analysis.other.constants import constants_in
from kibilint.analysis.values import describe
from kibilint.evidence.duration_links import constant_links
from kibilint.evidence.link import Link
from kibilint.evidence.providers import File, provider
from kibilint.model.quantity import Step
from kibilint.readers.prose.written_durations import trailing_duration
from kibilint.readers.text_kinds import OtherComment


@provider(OtherComment, needs_unit=False)
def commented_durations(text: OtherComment, file: File) -> Iterator[Link]:
    """`const renewAfterSeconds = 1500 // 20 minutes`"""
    code = text.code
    unit = trailing_duration(text.scan, may_be_default=True) if code.is_beside else None
    found = constants_in(*code.own, code.dialect) if unit and code.own else []
    wholes = [each for each in found if each.is_whole]
    if unit is None or len(wholes) != 1:
        return
    only = wholes[0]
    has_sum = any(sign in file.reading.source[slice(*only.span)] for sign in "+-")
    # A value may override the default that its comment gives.
    is_default = any(naming.has_word(name, "default") for name in only.names)
    if text.scan.cues.anywhere("default") and not is_default:
        return
    if only.is_plain and only.is_assigned and only.names and not has_sum:
        step = Step(only.span, describe(only.value))
        yield from constant_links(file, text.scan, unit, only.names[0], only.value, step)
