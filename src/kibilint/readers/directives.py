"""What an ignore comment says, in any file type. engine/ignores.py applies it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from kibilint.model.quantity import Span

IGNORE_MARK = "(?i:kibilint)"  # a pattern
MARK = re.compile(IGNORE_MARK)
# What an ignore comment says, without the marks that make it a comment.
_DIRECTIVE = re.compile(
    r"(?i)kibilint:[ \t]*(?P<verb>ignore-file|ignore|off|on|watch)(?![\w-]*\w)"
    r"(?:[ \t:=]*\[(?P<names>[^\]\n]*)\])?"
)
_COMMENT_END = re.compile(r"-->|\*/|#|(?<!\S)//|$", re.MULTILINE)
_NAME = re.compile(r"[^,\s\"'`]+")

# What other tools call their comments, each with the verb that does the same here.
_OTHER_VERBS = {
    "(?:disable|ignore|noqa|nolint|skip|suppress|exclude)-?(?:file|all)": "ignore-file",
    "(?:disable|ignore|skip)-(?:start|begin)|off": "off",
    "(?:disable|ignore|skip)-(?:end|stop)|enable|on": "on",
    "(?:disable|ignore|no-?qa|no-?lint|skip|suppress|exclude|allow)(?:-[a-z-]+)?": "ignore",
    "ingore|igore|ignor|ignroe|igonre|inore|ignored": "ignore",
}
# Prose goes on after the word, as in "kibilint: skip it if it is slow". A near miss ends there,
# or goes on with punctuation, a rule's name or a reason.
_NEAR_MISS = re.compile(
    r"(?i:kibilint)(?:[ \t]*[:=-][ \t]*|[ \t]+)(?P<word>(?>[A-Za-z]+(?:[-_][A-Za-z]+)*))"
    r"(?=[ \t]*(?:$|[-\[(=:#*])|[ \t]+(?:\w+-\w|(?:because|since|all|file|line|next)\b))",
    re.MULTILINE,
)
# `kibilint: ignore file` is not `ignore` with a reason.
_SPACED_VERB = re.compile(
    r"(?i)kibilint:[ \t]*(?P<word>ignore (?:file|start|end))[ \t]*(?:$|\[|-->|\*/)", re.M
)


@dataclass(frozen=True)
class Directive:
    """An ignore comment, or a `watch`. `covers` is the line or block that it applies to."""

    verb: str
    names: tuple[str, ...]
    span: Span
    covers: Span
    # What follows a verb with no brackets. Only the engine can tell rule names from a reason.
    rest: str = ""
    is_near_miss: bool = False  # it silences nothing, and `verb` is what was probably meant
    is_in_example: bool = False  # it may be there only to show its use, so it is never unused

    @classmethod
    def at(cls, text: str, offset: int, covers: Span) -> "Directive | None":
        """The ignore comment or the near miss that starts at an offset."""
        spaced = _SPACED_VERB.match(text, offset)
        if not spaced and (match := _DIRECTIVE.match(text, offset)):
            end = _COMMENT_END.search(text, match.end())
            rest = text[match.end() : end.start()] if end and match["names"] is None else ""
            verb, listed = match["verb"].lower(), match["names"] or ""
            # A rule's name has no letter case, but a setting's has.
            names = tuple(_NAME.findall(listed if verb == "watch" else listed.lower()))
            return cls(verb, names, Span(*match.span()), covers, rest)
        if match := spaced or _NEAR_MISS.match(text, offset):
            word = re.sub("[_ ]", "-", match["word"].lower())
            for pattern, verb in _OTHER_VERBS.items():
                if re.fullmatch(pattern, word):
                    span = Span(offset, match.end("word"))
                    return cls(verb, (), span, covers, is_near_miss=True)
        return None


def first_directive(text: str, offsets: Iterable[int], covers: Span) -> Directive | None:
    """The first ignore comment at one of some offsets, or failing that the first near miss."""
    found = filter(None, (Directive.at(text, offset, covers) for offset in offsets))
    return min(found, key=lambda each: each.is_near_miss, default=None)
