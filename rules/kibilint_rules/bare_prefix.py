from kibilint import Complaint, Flaw, Policy, Quantity, Topic, rule
from kibilint_rules._rewrites import by_likely_base


@rule(
    "bare-prefix",
    rank=60,
    looks_for=Topic.MISSPELLED,
    kind="spelling",
    basis="A prefix always needs a unit (SI)",
)
def bare_prefix(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A data size with a prefix but no unit."""
    if quantity.label.flaw is not Flaw.BARE:
        return None
    message = f"{quantity.label.text} is a prefix with no unit"
    return Complaint(message, by_likely_base(quantity, policy, is_certain=False))
