"""kibilint's public API: what a rule needs. docs/plugins.md is the guide."""

from kibilint.common import safe_path  # noqa: F401 (it must come first)
from kibilint.model.conversion import rewrite_in_decimal
from kibilint.model.quantity import IgnoreComment, Proof, Quantity, Role, Subject, WatchComment
from kibilint.model.rule import Complaint, Policy, Rewrite, Rule, rule
from kibilint.units.catalog import BIT, BYTE, Unit
from kibilint.units.labels import Flaw, Topic
from kibilint.units.numbers import write_exactly, write_figure
from kibilint.units.verdicts import Verdict

__all__ = [
    "BIT",
    "BYTE",
    "Complaint",
    "Flaw",
    "IgnoreComment",
    "Policy",
    "Proof",
    "Quantity",
    "Rewrite",
    "Role",
    "Rule",
    "Subject",
    "Topic",
    "Unit",
    "Verdict",
    "WatchComment",
    "rewrite_in_decimal",
    "rule",
    "write_exactly",
    "write_figure",
]
