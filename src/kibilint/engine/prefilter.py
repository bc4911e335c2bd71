"""Finds the words that may be units, so that parsers see only what surrounds them.

RE2 runs over the bytes with a generous pattern, and the lexicon confirms each match. Whatever a
reader would report must pass both.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

import re2

from kibilint.common import limits
from kibilint.common.errors import FileError
from kibilint.readers.reading import IGNORE_MARK
from kibilint.units.catalog import Unit
from kibilint.units.families import Family, Lead, families
from kibilint.units.filter import UnitFilter
from kibilint.units.labels import Flaw, Guard, Topic
from kibilint.units.language import LETTERS, entries, languages
from kibilint.units.spellings import bare_prefixes

_ESCAPE = r"\\[nt]|\\x[aA]0|\\u[0-9a-fA-F]{4}"
_PLACEHOLDER = r"%(?:\(\w+\))?[-+#0-9.*]*l?[sdifgru]"
# A number that is not the end of a name, or a format field.
_NUMBER = (
    rf"(?:(?:^|[^A-Za-z0-9]|(?:^|[^A-Za-z])[xX]|[0-9][eE]|{_ESCAPE})[0-9]+"
    rf"|[⁰¹²³⁴⁵⁶⁷⁸⁹}}]|{_PLACEHOLDER})"
)
# White space and markup between a number and its unit, a comment's margin, or the joint of two
# Python strings.
_GAP = (
    r"(?:[\s*_`~>#\\$\x{a0}\x{2009}\x{202f}\x{2011}-]|\]\([^)\s]*\)|\]|&#?\w+;|</?\w+>"
    r"|\n[ \t]*[/;%!]+"
    rf"""|{_ESCAPE}|["']\s+[fr]?["'])*"""
)
_SPACING = r"""(?:[\s*_`>#\x{a0}|]|\\n|["']\s+[fr]?["'])+"""
_COUNTED = _NUMBER + _GAP
_LEADS = {
    Lead.NUMBER: _COUNTED,
    # A string that is printed after a number, or added to one.
    Lead.NUMBER_OR_STRING: rf"""(?:{_COUNTED}|[+,]\s*(?:\w+\()?[fu]?["'] ?)""",
    Lead.BRACKET: r"[(\[]",
    Lead.SPACE: r"(?:^|[\s(\[>*`])",
    Lead.NOTHING: rf"(?:^|[^{LETTERS}_|]|(?:^|\W)[_|]+|{_ESCAPE}|{_PLACEHOLDER})",
}
_WORD_END = rf"(?:[^{LETTERS}0-9_]|$|_+(?:\W|$))"
_MIXED_SCRIPT = r"[A-Za-z]{1,2}[\x{400}-\x{4ff}]{1,4}|[\x{400}-\x{4ff}]{1,2}[A-Za-z]{1,3}"
# A formatter's list of bare prefixes.
_PREFIX_LIST = r"""["'][kK]i?["'],\s*["']Mi?["'],\s*["']Gi?["']"""
_UNIT_IN_NAME = (
    r"(?i:(?:\b|_)[kmgt]i?b|[a-z][KMGT]i?B|(?:[a-z]{2}[lgrb][oai])bytes?)(?:_\w*)?\s*(?::[^=\n]*)?="
)
# The end of `size_mb`, `freeGiB`, `mb_per_sec` or `total_megabytes`.
_PER_SECOND = r"(?i:_?(?:per_?)?s(?:ec(?:ond)?)?)"
_OPERAND = (
    r"(?:(?:(?i:_(?:[kmgt]i?b|[a-z]{2}[lgrb][oai]bytes?))|[a-z](?:[KMGT]i?[Bb]|[KMGT][a-z]{3}bytes?))"
    rf"{_PER_SECOND}?|\b(?i:[kmgt]i?b_(?:per_)?s(?:ec(?:ond)?)?))\b"
)
_IS_OPERAND = re.compile(_OPERAND)
# A name that is only given a plain number, as in `size_gb=10,`.
_GETS_A_NUMBER = re.compile(rb"""["']? ?[=:] ?[0-9]+[,)}]""")

_LAST_WORD = re.compile(
    f"(?<![{LETTERS}])(?:([{LETTERS}]+)[- ])?([{LETTERS}]+)(_*[^{LETTERS}]?)\\Z"
)
_ENDS_IN_ESCAPE = re.compile(rf"(?:{_ESCAPE}|{_PLACEHOLDER})\Z")
_NAME_GOES_ON = re.compile(rb"\.[A-Za-z]|=[A-Za-z\"'-]|-[0-9]+[\"']")
_BASE64 = re.compile(rb"(?=.*[a-z][A-Z].*[a-z][A-Z])[A-Za-z0-9+/=_-]+")
_BASE64_RUN = 24
_BARE_BEFORE_NOUN = re.compile(rf"(?:[0-9}}]|{_PLACEHOLDER})\W*([{LETTERS}]{{1,2}})(?![{LETTERS}])")
_BARE_BEFORE_IDEOGRAPHS = re.compile(
    rf"(?<![{LETTERS}])([KMGT]i?)[\W_]*[\u3040-\u9fff]{{2}}[^0-9]*\Z"
)
_LONGEST_WORD = 48


class Prefilter:
    """Lets through the units of some topics, and the rules' own units."""

    def __init__(self, topics: Topic, own_units: tuple[Unit, ...]) -> None:
        self.unit_filter = UnitFilter(topics, own_units)
        options = re2.Options()
        options.never_capture = True
        options.max_mem = 32 * 2**20
        self._pattern = re2.compile(self._source().encode(), options)

    def _source(self) -> str:
        words: dict[Lead, list[str]] = {lead: [] for lead in Lead}
        # Stems that share their heads go together, which keeps the automaton small.
        stems: dict[Family, list[str]] = defaultdict(list)
        for family in families():
            stems[family._replace(stems=())] += family.stems
        for family, found in stems.items():
            words[family.lead].append(_family(family._replace(stems=tuple(found))))
        words[Lead.NUMBER].append(_MIXED_SCRIPT)
        words[Lead.NUMBER_OR_STRING] += [
            _escape(word) for unit in self.unit_filter.own_units for word in unit.spellings
        ]
        bare = _either(map(_escape, _bare_prefixes()))
        sized, sized_link, size_of, size_of_link = map(
            _entries, (["sized"], ["sized_link"], ["size_of"], ["size_of_link", "approximate"])
        )
        alone = [
            rf"(?:\}}|{_PLACEHOLDER})[KMGT]{_WORD_END}",
            # Chinese and Japanese put no spaces between words: `8G内存`.
            rf"{_COUNTED}{bare}(?:(?:{_SPACING})?{sized_link})*(?:{_SPACING})?{sized}{_WORD_END}",
            rf"{size_of}(?:(?:{_SPACING})?{size_of_link})*(?:{_SPACING})?(?:[0-9][0-9.,]*|{_PLACEHOLDER}|\{{[^{{}}]*\}}){_GAP}{bare}{_WORD_END}",
        ]
        units = _either(_LEADS[lead] + _either(found) for lead, found in words.items())
        marks = [
            IGNORE_MARK,
            _PREFIX_LIST,
            *([_UNIT_IN_NAME] if Topic.NAMES in self.unit_filter.topics else []),
            *([_OPERAND] if Topic.OPERANDS in self.unit_filter.topics else []),
        ]
        return _either(
            [
                units + _WORD_END,
                *marks,
                *(alone if Topic.MISSPELLED in self.unit_filter.topics else []),
            ]
        )

    def candidates(self, data: bytes, *, has_code: bool = True) -> list[int]:
        """The offset of the last letter of each candidate in UTF-8 `data`, in code points."""
        found: list[int] = []
        is_ascii = None
        counted_bytes = counted_characters = 0
        for end in self._confirmed(data, has_code):
            is_ascii = data.isascii() if is_ascii is None else is_ascii
            if is_ascii:
                counted_characters = end
            else:
                counted_characters += len(data[counted_bytes:end].decode("utf-8", "replace"))
                counted_bytes = end
            found.append(counted_characters - 1)
            if len(found) > limits.UNITS_IN_A_FILE:
                raise FileError(
                    f"it has more than {limits.UNITS_IN_A_FILE:,} units, which is the limit"
                )
        return found

    def _confirmed(self, data: bytes, has_code: bool) -> Iterator[int]:
        """The offset of the byte after each candidate."""
        position = 0
        while match := self._pattern.search(data, position):
            start, position = match.span()
            matched = data[max(start, position - 4 * _LONGEST_WORD) : position].decode(
                "utf-8", "replace"
            )
            if matched == IGNORE_MARK or (
                matched[0] in "\"'" and re.fullmatch(_PREFIX_LIST, matched)
            ):
                yield position - 1
            elif Topic.NAMES in self.unit_filter.topics and matched.endswith("="):
                yield position - 1
            elif _IS_OPERAND.fullmatch(matched):
                if has_code and _may_be_operand(data, start, position):
                    yield position
            elif bare := _BARE_BEFORE_IDEOGRAPHS.search(matched):
                position -= len(matched[bare.end(1) :].encode())
                label = self.unit_filter.lexicon.read(bare[1])
                if label and label.flaw is Flaw.BARE:
                    yield position
            elif last := _LAST_WORD.search(matched, max(len(matched) - _LONGEST_WORD, 0)):
                # What ends this word may lead to the next.
                position -= len(last[3].encode())
                if not _is_in_name(data, position) and self._is_unit(last, data, position):
                    yield position
                elif bare := _BARE_BEFORE_NOUN.search(matched, 0, last.start(2)):
                    label = self.unit_filter.lexicon.read(bare[1])
                    if label and label.flaw is Flaw.BARE:
                        yield position - len(matched[bare.end() : last.end(2)].encode())

    def _is_unit(self, last: re.Match[str], data: bytes, end: int) -> bool:
        matched, word = last.string[: last.end(2)], last[2]
        if matched.endswith(tuple(self.unit_filter.lexicon.own)):
            return True
        spellings = [matched[last.start() :], word] if last[1] else [word]
        # The letters of an escape or of a `%d` may have run into the word.
        if "%" in matched or "\\" in matched:
            cuts = range(last.start() + 1, min(last.start() + 5, len(matched)))
            spellings += [matched[cut:] for cut in cuts if _ENDS_IN_ESCAPE.search(matched, 0, cut)]
        for label in map(self.unit_filter.lexicon.read, spellings):
            if label and self.unit_filter.wants(label):
                # `"ko"` is a language, where `" ko"` is joined to a number.
                if label.guard is Guard.LANGUAGE and matched[: last.start(2)].endswith(("'", '"')):
                    return word.istitle()
                return True
        return False


def _may_be_operand(data: bytes, start: int, end: int) -> bool:
    around = data[max(start - _BASE64_RUN, 0) : end + _BASE64_RUN]
    is_base64 = b"_" not in around and len(around) > 2 * _BASE64_RUN and _BASE64.fullmatch(around)
    return not (is_base64 or _GETS_A_NUMBER.match(data, end))


def _is_in_name(data: bytes, end: int) -> bool:
    """Whether a word is plainly part of a name, a keyword argument or a run of base64."""
    if _NAME_GOES_ON.match(data, end):
        return True
    around = data[max(end - _BASE64_RUN, 0) : end], data[end : end + _BASE64_RUN]
    return any(len(run) == _BASE64_RUN and _BASE64.fullmatch(run) for run in around)


def _bare_prefixes() -> set[str]:
    return {
        head
        for each in languages().values()
        if each.table("data_symbols")
        for head in bare_prefixes(each)
    }


def _entries(names: list[str]) -> str:
    """Any entry of some word lists, in any language."""
    lists = (each.table("words").get(name, "") for each in languages().values() for name in names)
    found = {
        _escape(entry).replace("\\ ", _SPACING) for listing in lists for entry in entries(listing)
    }
    return f"(?i:{_either(found)})"


def _family(family: Family) -> str:
    gap = "[- ]?" if family.may_split else ""
    heads = [f"{_escape(head)}{gap}" if head else "" for head in family.heads]
    source = f"{_either(heads)}{_either(map(_escape, family.stems))}"
    return source if family.exact_case else f"(?i:{source})"


def _escape(text: str) -> str:
    return text if text.isalnum() else str(re2.escape(text))


def _either(choices: Iterable[str]) -> str:
    return f"(?:{'|'.join(sorted(choices))})"


@cache
def prefilter(topics: Topic, own_units: tuple[Unit, ...] = ()) -> Prefilter:
    return Prefilter(topics, own_units)
