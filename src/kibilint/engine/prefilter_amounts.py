"""The prefilter's patterns for durations, and for defaults that have no prefixed unit.

"5 s" is far more common than "5 MB", so each pattern fits one shape that is checked.
"""

from kibilint.analysis.vocabulary import NAMES, any_of
from kibilint.engine.prefilter_patterns import GAP, PLACEHOLDER, STRING_START, WORD_END
from kibilint.units import durations
from kibilint.units.language import english

_UNIT = rf"(?i:{'|'.join(durations.IN_TEXT)}){WORD_END}"
_LONG_UNIT = "|".join(word for word in durations.IN_TEXT if len(word) > 1)
_NUMBER_WORD = rf"\b(?i:{'|'.join(english().table('number_words'))})"
_DURATION = rf"(?:[0-9][0-9.,_^/eE*+-]*+|{_NUMBER_WORD}){GAP}{_UNIT}"
_MARKUP = r"""[\s*_`#>/"']"""
_IN_NAME = rf"(?i:{'|'.join(durations.IN_NAMES)})"
_IN_CAMEL_CASE = "|".join(word.title() for word in durations.IN_NAMES if len(word) > 1)

# What may lead from "default" to its number: words, some punctuation, and markup.
_TO_NUMBER = (
    r"""(?:[\s:=("'~*`#>\[\\{}]++|[a-z_-][\w-]*+|\.(?=[a-z_])|</?\w[^<>]{0,200}+>|<[^<>\s]*+>|&\w++;"""
    r"|\](?:\([^)\s]*+\))?|\xc2\xa0){0,40}+"
)
# The word, if a number follows it in its clause. `default=30` is code, unless it is in brackets.
DEFAULT = (
    r"(?i)default(?<![a-z0-9].{7})(?:s|ing)?+(?![a-z0-9]|_++\w)(?=[^=]|(?<=\s[(\[]default))"
    rf"(?=(?:(?<=by default),)?{_TO_NUMBER}(?<![a-z])[0-9])"
)
# "by default", "(default)" and a "default" that ends its text, which count if a number comes
# shortly before.
TRAILING_DEFAULT = (
    r"""(?i)default(?<=[\s*_`#>/"'(,].{7})"""
    rf"(?:(?<=(?<![a-z])by{_MARKUP}{{1,80}}default)|(?=[.)]|\s*?[)\n\"']|\s*+\z))"
)
NUMBER_BEFORE = r"(?i)[0-9][^0-9]{0,120}default\z"
# The title of a column, in any kind of table.
DEFAULT_COLUMN = (
    r"(?i)default(?<=(?:[|>*`]|[-|] |  ).{7})(?:s| values?)?(?: ?\(\w++\))?"
    r"[*`]*+ *+(?:[|<\n]|(?<=  ))"
)
# The same in a docstring, where readers/python/examples.py decides.
DEFAULT_TITLE = r"efault(?<=(?:[-| *]D|[-|] d)efault)(?=(?: [Vv]alue)?\**+(?: *+[|\n]|  ))"
# The end of `max_retries`, `max-retries` or `maxRetries`, but not of a directive's `code-block`.
COMPOUND_NAME = (
    r"_(?<=[A-Za-z0-9].)[A-Za-z]++\b|-(?<=[A-Za-z0-9].)[A-Za-z]++(?=[`=]| *+\|)"
    r"|[A-Z](?<=[a-z].)[a-z]++\b"
)
# A Sphinx signature that has a number for a default.
SIGNATURE = r"(?:function|method|class|decorator):: ++[\w.]*+(?=\((?:\\\n|[^\n])*?= ?[0-9])"
# A word that makes a size or a duration of a default.
DIMENSION_WORD = (
    rf"[0-9]{GAP}(?:{_UNIT}|[kKMGT]i?{WORD_END})|_{_IN_NAME}\b"
    rf"|(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))(?i:{any_of('time')}|[kmgt]i?b|(?:[a-z]{{4}})?bytes?|{_LONG_UNIT})"
    r"(?![a-z])"
)

DURATIONS = (
    # "7200 seconds (2 hours)"
    rf"\((?=[^()]{{0,80}}+\))[^0-9()]{{0,40}}?(?<![A-Za-z]){_DURATION}(?={_MARKUP}*+\))",
    # A comment that is only a duration.
    rf"(?:#|//|/\*|--|;|%)[^0-9\n]{{0,24}}?{_DURATION}"
    rf"(?=(?:[ ,(]++(?i:{any_of('unit_is')}) ++{_UNIT})?[ .)]*+(?:[\n#]|\*/|\z))",
)
# A string after a value. In `"w", "h"` it follows plain text, and `"min": 0` is a key.
_OWN_STRING = rf"""{STRING_START}(?<![^}}]["'], ["'])(?!\w++["']:)"""
# `f"{elapsed:.1f} ms"` and `print(elapsed, "ms")`
PRINTED_DURATION = rf"(?:(?:\}}|{PLACEHOLDER}){GAP}|{_OWN_STRING}){_UNIT}"
# A unit with no number before it, which may describe a value: "in seconds", "Minutes to wait".
_UNCOUNTED = "|".join(
    word for word in durations.IN_TEXT if word[1:] and word not in NAMES["no_unit"]
)
UNIT_IN_TEXT = rf"\b(?<![0-9] |[-.])(?i:{_UNCOUNTED})\b(?![-/(=])"
_NOT_SECONDS = "|".join(word for word, label in durations.IN_NAMES.items() if label.size != 1)
_SPELLED = "|".join(english().table("number_words")).upper()
ALWAYS_IN_CODE = (
    # A comment that is only a unit.
    rf"#:?[ (\[]*+(?i:(?:{any_of('leads_to_unit')} ++)?(?:{_UNCOUNTED}))(?=[ .)\]]*+(?:[\n#]|\z))",
    # `timedelta(minutes=GAP)`
    rf"\b(?:{_NOT_SECONDS})(?=\s*+=[\s(]*+(?:[A-Za-z_]|[0-9.]++\s++(?:if|or)\b))",
    # `THREE_WEEKS = 259200`
    rf"\n[ \t]*+_?(?:{_SPELLED})_[A-Z_]++(?=\s*+[:=])",
    r"(?i)\bno\s++time(?:out|\s++limit)",
)
FENCE = r"\n[ \t>]*+(?:```|~~~)|\A```"
# The end of `pause_ms`, `--pause-ms` or `pauseMs`.
TIME_NAME = (
    rf"(?:_{_IN_NAME}|-(?<=[a-z]-)(?=[a-z]){_IN_NAME}"
    rf"|(?=[A-Z])(?<=[a-z])(?:{_IN_CAMEL_CASE}))\b(?![-_])"
)
