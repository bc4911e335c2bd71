"""Counts what a text means by KB, MB and GB, wherever the numbers prove it."""

from collections.abc import Iterable

from kibilint.model.finding import ProvenBases
from kibilint.model.quantity import Quantity
from kibilint.units.catalog import BYTE
from kibilint.units.labels import Topic, likely_unit
from kibilint.units.verdicts import Verdict


def count_proven_bases(quantities: Iterable[Quantity]) -> ProvenBases:
    """A size counts whether or not it gives a finding."""
    verdicts = [each.proof.verdict for each in quantities if each.proof and _could_be_either(each)]
    return ProvenBases(verdicts.count(Verdict.BINARY), verdicts.count(Verdict.DECIMAL))


def _could_be_either(quantity: Quantity) -> bool:
    """`MiB` is binary and `Mbit/s` decimal in any project, so they tell nothing about `MB`."""
    label = quantity.label
    has_si_prefix = label.prefix.power > 0 and not label.prefix.is_binary
    return has_si_prefix and label.topic is Topic.DATA and likely_unit(label) is BYTE
