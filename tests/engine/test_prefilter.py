"""The prefilter lets through what readers would report, and little else."""

import pytest

from kibilint import Topic
from kibilint.engine.prefilter import prefilter


def words(text):
    hits = prefilter(Topic.DATA | Topic.MISSPELLED).find_hits(text.encode(), "markdown")
    return [text[: hit + 1] for hit in hits]


@pytest.mark.parametrize(
    ("up_to_unit", "rest"),
    [
        ("in MB", ""),
        ("_MB", "_"),
        ("é 4x64\u00a0Mhz", ","),
        ("[4](#four) **Mhz", "**"),
        ("'%(rate).1f' f' Mhz", "'"),
        ("rate + ' Mhz", "'"),
        ("\\n5 Kg", ""),
        ("20 kilo-bytes", ""),
        ("в КИЛОБАЙТАХ", "."),
        ("8G", "内存"),
        ("8G", " of free RAM"),
        ("heap size is about 8G", "."),
        ("1" + " *" * 200_000 + "Mhz", ""),
    ],
    ids=lambda text: text[:20],
)
def test_candidates(up_to_unit, rest):
    assert words(up_to_unit + rest) == [up_to_unit]


@pytest.mark.parametrize(
    "text", ["size_MB", "sha256 Mhz", "MBean", "10 MBé", "a 5G network", "MB.txt", "thumb", "Mhz"]
)
def test_no_candidates(text):
    assert words(text) == []
