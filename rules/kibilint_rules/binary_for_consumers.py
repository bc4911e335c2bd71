from kibilint import Complaint, Policy, Quantity, rule
from kibilint_rules._rewrites import in_decimal


@rule(
    "binary-for-consumers",
    on="consumer",
    rank=70,
    basis="Binary prefixes are for specialists, not for the general public (IEEE 1541 draft, 4.2)",
)
def binary_for_consumers(quantity: Quantity, policy: Policy) -> Complaint | None:
    """A binary prefix in text for the general public."""
    label = quantity.label
    if not label.prefix.is_binary:
        return None
    message = f"{label.text} has a binary prefix, which the general public does not know"
    return Complaint(message, in_decimal(quantity, label.prefix.factor, label.unit))
