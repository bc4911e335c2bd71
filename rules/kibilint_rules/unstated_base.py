from kibilint import Complaint, Policy, Quantity, rule
from kibilint_rules._unproven import is_unproven_size


@rule(
    "unstated-base",
    on="strict",
    rank=10,
    kind="unstated-base",
    basis="Define the unit once in the document, or set `convention`",
)
def unstated_base(quantity: Quantity, policy: Policy) -> Complaint | None:
    """Any other size that could be decimal or binary."""
    label = quantity.label
    if policy.convention != "unstated" or policy.audience == "consumer":
        return None
    if not is_unproven_size(quantity) or label.flaw or label.is_rate:
        return None
    power = label.prefix.power
    return Complaint(
        f"nothing states whether {label.text} means 10^{3 * power} or 2^{10 * power} bytes",
        is_doubt=True,
    )
