"""The prefilter's patterns for durations, and for defaults that have no prefixed unit.

"5 s" is far more common than "5 MB", so each pattern fits one shape that is checked.
"""

from kibilint.analysis.vocabulary import any_of
from kibilint.engine.prefilter_patterns import GAP, PLACEHOLDER, WORD_END
from kibilint.units import durations

_UNIT = rf"(?i:{'|'.join(durations.IN_TEXT)}){WORD_END}"
_DURATION = rf"[0-9][0-9.,_]*+{GAP}{_UNIT}"
_MARKUP = r"""[\s*_`#>/"']"""
_IN_NAME = rf"(?i:{'|'.join(durations.IN_NAMES)})"
_IN_CAMEL_CASE = "|".join(word.title() for word in durations.IN_NAMES if len(word) > 1)

# The word, if a number follows it in its sentence, or if it follows one as "by default" does.
DEFAULT = (
    r"(?i)(?<![a-z0-9])default(?:s|ing)?(?![a-z0-9]|_++\w)"
    r"(?:(?=[^=,)]|(?<=\s[(\[]default))(?=(?:[^.0-9]|\.[^\s0-9]){0,200}+[0-9])"
    rf"|(?<=by\sdefault|\(default)|(?<={_MARKUP}default)(?=\s*+\)))"
)
# "by" and "default" on two lines.
BY_DEFAULT = rf"\b(?i:by){_MARKUP}{{2,80}}+(?i:default)"
# The title of a column, in any kind of table.
DEFAULT_COLUMN = (
    r"(?i)default(?<=(?:[|>*`]|[-|] |  ).{7})(?:s| values?)?(?: ?\(\w++\))?"
    r"[*`]*+ *+(?:[|<\n]|(?<=  ))"
)
# A word that makes a size or a duration of a bare default.
DIMENSION_WORD = (
    rf"(?:[0-9] ?(?:{_UNIT}|[kKMGT]i?{WORD_END})|(?i:{any_of('time')}|bytes?|[kmgt]i?b"
    rf"|(?<![a-z]){'|'.join(word for word in durations.IN_TEXT if len(word) > 1)}){WORD_END}"
    rf"|_(?:{_IN_NAME}\b|(?i:{any_of('time')})(?=_))|(?i:{any_of('time')})(?=_|(?-i:[A-Z])))"
)

DURATIONS = (
    # "5400 seconds (2 hours)"
    rf"\([^0-9()]{{0,40}}+{_DURATION}(?={_MARKUP}*+\))",
    # A comment that is only a duration.
    rf"(?:#|//|/\*|--|;|%)[^0-9\n]{{0,24}}+{_DURATION}"
    rf"(?=(?:[ ,(]++(?i:{any_of('unit_is')}) ++{_UNIT})?[ .)]*+(?:[\n#]|\*/|\z))",
)
# "{elapsed:.1f} ms"
PRINTED_DURATION = rf"(?:\}}|{PLACEHOLDER}){GAP}{_UNIT}"
# "in seconds"
STATED_UNIT = rf"\b(?i:{any_of('unit_is')}){GAP}{_UNIT}"
# The end of `pause_ms`, `--pause-ms` or `pauseMs`.
TIME_NAME = rf"(?:[_-]{_IN_NAME}|(?<=[a-z])(?:{_IN_CAMEL_CASE}))\b(?![-_])"
