"""Decodes a file as people save it, in a way that encodes back to the same bytes."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass, replace

from kibilint.common.errors import FileError, NotTextError

LINE_END = re.compile(r"(\r\n|\r|\n)")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
# PEP 263: `# -*- coding: latin-1 -*-`, on the first or second line.
_CODING_LINE = re.compile(
    rb"(?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)"
)
_SAMPLE = 8192
_UNDECODED = re.compile("[\udc80-\udcff]")
_WESTERN = re.compile("[ßà-ÿÀ-ÞŒœŠšŽž€–—‘’‚“”„…•«»°±²³µ·×§©®™£\u00a0¿¡½¼¾ºª]")


@dataclass(frozen=True)
class Source:
    """`note` tells the user of a guess that they should know about."""

    text: str
    encoding: str = "utf-8"
    mark: bytes = b""
    note: str = ""

    @property
    def is_plain_utf_8(self) -> bool:
        return self.encoding == "utf-8" and not self.mark and not self.note

    def encode(self, text: str) -> bytes:
        try:
            return self.mark + text.encode(self.encoding, _error_handler(self.encoding))
        except UnicodeEncodeError as error:
            character = error.object[error.start]
            raise FileError(f"not fixed: {self.encoding} has no character {character!r}") from None

    def rewrite(self, data: bytes, fixed: str) -> bytes:
        """The bytes of a fixed text, in which all else is as in `data`, the original."""
        if self.encode(self.text) == data:
            return self.encode(fixed)
        # cp932 has two codes for some characters, so only the changed lines are encoded anew.
        byte_lines = data.split(b"\n")
        old_lines = self.text.split("\n")
        new_lines = fixed.split("\n")
        refusal = FileError(
            f"not fixed: {self.encoding} would not keep its other bytes as they are"
        )
        if self.mark or not len(byte_lines) == len(old_lines) == len(new_lines):
            raise refusal
        for index, (old, new) in enumerate(zip(old_lines, new_lines, strict=True)):
            if old != new:
                if self.encode(old) != byte_lines[index]:
                    raise refusal
                byte_lines[index] = self.encode(new)
        return b"\n".join(byte_lines)


def with_line_feeds(text: str) -> str:
    """No line or column changes, so positions found here hold in the original too."""
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def is_plain(data: bytes) -> bool:
    """Whether the bytes are ASCII text, which the prefilter can read before they are decoded."""
    return data.isascii() and b"\0" not in data and b"\r" not in data


def is_wide(encoding: str) -> bool:
    """Whether even an ASCII letter takes more than one byte."""
    return encoding.startswith(("utf-16", "utf-32"))


def can_be_fallback(name: str) -> bool:
    """Whether Python knows an encoding, and it adds characters to ASCII as code pages do."""
    # The end is an escape in `utf-7` and in `unicode-escape`.
    sample = "Aa 1\n+AGE- \\u0061"
    try:
        return sample.encode("ascii").decode(name, "surrogateescape") == sample
    except (LookupError, ValueError):
        return False


def decode(data: bytes, file_type: str, fallback: str | None = None) -> Source:
    """`fallback` is the encoding of a file that is not Unicode and declares nothing."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return _decode_as(data[len(mark) :], encoding, mark)
    # A few zero bytes in valid UTF-8 are damage. Otherwise they mean UTF-16 or a binary file.
    if b"\0" in data and (20 * data.count(0) > len(data) or not _is_valid(data, "utf-8")):
        return _decode_as(data, _unmarked_utf_16(data))
    if file_type == "python" and (coding := _CODING_LINE.match(data, 0, _SAMPLE)):
        return _decode_as(data, _as_python_reads(coding[1].decode()))
    try:
        return Source(data.decode())
    except UnicodeDecodeError:
        return _decode_undeclared(data, fallback)


def decode_head(data: bytes) -> str:
    """The first bytes of a file as text, well enough to read ASCII. They may end anywhere."""
    if b"\0" in data:
        with suppress(FileError):
            return decode(data[: len(data) // 4 * 4], "text").text
    return data.decode("utf-8", "replace")


def _as_python_reads(name: str) -> str:
    """CPython takes `utf-8-with-signature` for UTF-8, and `iso-latin-1-unix` for Latin-1."""
    usual = name.lower().replace("_", "-") + "-"
    if usual.startswith("utf-8-"):
        return "utf-8"
    return "iso-8859-1" if usual.startswith(("latin-1-", "iso-8859-1-", "iso-latin-1-")) else name


def _error_handler(encoding: str) -> str:
    return "surrogatepass" if is_wide(encoding) else "surrogateescape"


def _decode_as(data: bytes, encoding: str, mark: bytes = b"") -> Source:
    try:
        # Emacs adds the kind of line end to the name, as in `utf-8-unix`.
        name = re.sub("-(?:unix|dos|mac)$", "", encoding)
        name = codecs.lookup(name).name.removesuffix("-sig")
        # A coding line is ASCII, so it cannot be right about an encoding such as UTF-16.
        is_from_coding_line = not mark and b"\0" not in data
        if is_from_coding_line and b"# a".decode(name, "replace") != "# a":
            raise LookupError
        text = data.decode(name, _error_handler(name))
    except UnicodeError:
        raise NotTextError(f"it is not valid {encoding}") from None
    except LookupError:
        raise NotTextError(f"it declares the unusable encoding {encoding}") from None
    if 20 * text.count("\0") > len(text):
        raise NotTextError("it is a binary file")
    note = ""
    if not is_wide(name) and not _is_valid(data, name):
        note = f"some bytes are not valid in its encoding, {name}"
    return Source(text, name, mark, note)


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _unmarked_utf_16(data: bytes) -> str:
    """Mostly Latin text in UTF-16 has a zero in every second byte."""
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        are_mostly_zeros = 2 * zeros.count(0) > len(zeros)
        are_rarely_zeros = 50 * letters.count(0) < len(letters)
        if len(data) % 2 == 0 and are_mostly_zeros and are_rarely_zeros:
            return encoding
    raise NotTextError("it is a binary file")


def _decode_undeclared(data: bytes, fallback: str | None) -> Source:
    escaped = data.decode("utf-8", "surrogateescape")
    invalid = len(_UNDECODED.findall(escaped))
    non_ascii = len(escaped) - len(escaped.encode("ascii", "ignore"))
    valid = non_ascii - invalid
    # In GBK some characters are valid UTF-8 by chance, but not nearly all of them.
    if valid >= 4 * invalid:
        return Source(escaped, note="some bytes are not valid in its encoding, utf-8")
    if fallback and _is_valid(data, fallback):
        return _decode_as(data, fallback)
    # If many of its non-ASCII characters are valid UTF-8, it is damaged UTF-8, not a code page.
    if 2 * valid < invalid:
        for encoding, is_likely in (("cp1251", _is_russian), ("cp1252", _is_western)):
            text = data.decode(encoding, "surrogateescape")
            if is_likely(text):
                return Source(text, encoding)
    if fallback:
        note = f'some bytes are not valid in the "fallback-encoding", {fallback}'
        return replace(_decode_as(data, fallback), note=note)
    note = (
        "its encoding is not UTF-8 and cannot be told, so units in other than ASCII letters "
        'may be missed; set "fallback-encoding" to name it'
    )
    return Source(escaped, note=note)


def _is_russian(text: str) -> bool:
    """Whole words of Cyrillic letters, with Russian's share of vowels."""
    letters = "".join(re.findall(r"(?<![A-Za-z])[А-яЁё]{2,}(?![A-Za-z])", text))
    others = len(re.findall("[^\0-\x7f«»—–…№\u00a0]", text)) - len(letters)
    vowels = len(re.findall("[аеиоуыэюяё]", letters))
    return len(letters) > 2 * others and len(letters) > 3 and 4 * vowels > len(letters)


def _is_western(text: str) -> bool:
    """Accented letters and signs of Western Europe, which appear singly among ASCII letters."""
    others = re.findall("[^\0-\x7f]", text)
    # A whole word of them is another script: `КБ` in cp1251 reads as `ÊÁ`.
    has_run = re.search("[À-ÿ]{4}|(?<![A-Za-zÀ-ÿ])[À-ÿ]{2,3}(?![A-Za-zÀ-ÿ])", text)
    return all(map(_WESTERN.match, others)) and not has_run
