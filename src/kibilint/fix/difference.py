"""Compares two versions of a text: which lines and words differ, and where a place has gone."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate
from typing import NamedTuple

from kibilint.common.sequences import common_prefix_length
from kibilint.files.encoding import with_line_feeds
from kibilint.model.finding import Range

# A number and its unit are separate words, even in `64KB`.
_WORD = re.compile(r"\d+|[^\W\d]+| +|.", re.DOTALL)


class Block(NamedTuple):
    """The indexes of some old items, and of the new ones that stand in their place."""

    old: range
    new: range
    is_same: bool


class Difference:
    """`blocks` cover every line, in order. A changed block has at most one line on each side."""

    def __init__(self, before: str, after: str) -> None:
        self.old = with_line_feeds(before).split("\n")
        self.new = with_line_feeds(after).split("\n")
        self.blocks = list(_line_blocks(self.old, self.new))

    def moved(self, where: Range) -> Range | None:
        """Where the text at `where` is now. None if its start was changed or removed."""
        index = where.line - 1
        lines = next((block for block in self.blocks if index in block.old), None)
        if lines is None or not lines.new:
            return None
        down = lines.new.start - lines.old.start
        for words in word_blocks(self.old[index], self.new[index + down]):
            if words.is_same and where.column - 1 in words.old:
                right = words.new.start - words.old.start
                end_column = where.end_column + (right if where.end_line == where.line else 0)
                return Range(
                    where.line + down, where.column + right, where.end_line + down, end_column
                )
        return None


def word_blocks(old: str, new: str) -> list[Block]:
    """Compare two lines word by word. The blocks hold indexes of characters."""
    old_words, new_words = _WORD.findall(old), _WORD.findall(new)
    old_starts = [0, *accumulate(map(len, old_words))]
    new_starts = [0, *accumulate(map(len, new_words))]
    return [
        Block(
            range(old_starts[block.old.start], old_starts[block.old.stop]),
            range(new_starts[block.new.start], new_starts[block.new.stop]),
            block.is_same,
        )
        for block in _blocks(old_words, new_words)
    ]


def _line_blocks(old: Sequence[str], new: Sequence[str]) -> Iterator[Block]:
    for block in _blocks(old, new):
        if block.is_same:
            yield block
            continue
        # Pair the lines in order. The longer side's last lines have no partner.
        for offset in range(max(len(block.old), len(block.new))):
            yield Block(block.old[offset : offset + 1], block.new[offset : offset + 1], False)


def _blocks(old: Sequence[str], new: Sequence[str]) -> list[Block]:
    """The common ends are matched first: `difflib` is slow, and mixes up items that repeat."""
    head = common_prefix_length(old, new)
    tail = common_prefix_length(reversed(old[head:]), reversed(new[head:]))
    old_end, new_end = len(old) - tail, len(new) - tail
    blocks = [Block(range(head), range(head), True)]
    if old_end == new_end:
        # Nothing was added or removed, as with most fixes, so each item has kept its index.
        for index in range(head, old_end):
            place = range(index, index + 1)
            blocks.append(Block(place, place, old[index] == new[index]))
    else:
        matcher = SequenceMatcher(None, old[head:old_end], new[head:new_end])
        for tag, old_start, old_stop, new_start, new_stop in matcher.get_opcodes():
            old_part = range(head + old_start, head + old_stop)
            new_part = range(head + new_start, head + new_stop)
            blocks.append(Block(old_part, new_part, tag == "equal"))
    blocks.append(Block(range(old_end, len(old)), range(new_end, len(new)), True))
    return _joined(blocks)


def _joined(blocks: list[Block]) -> list[Block]:
    """Make one block of each run of blocks that are the same, or that differ."""
    joined: list[Block] = []
    for block in blocks:
        if joined and joined[-1].is_same == block.is_same:
            last = joined.pop()
            old, new = range(last.old.start, block.old.stop), range(last.new.start, block.new.stop)
            joined.append(Block(old, new, block.is_same))
        elif block.old or block.new:
            joined.append(block)
    return joined
