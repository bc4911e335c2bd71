from kibilint import BYTE, Complaint, Policy, Quantity, rule
from kibilint_rules._doubt import cause_for_doubt, has_capital_k, is_unproven_size
from kibilint_rules._rewrites import by_likely_base, to_binary


@rule(
    "ambiguous-prefix",
    rank=40,
    basis="kB and MB are powers of 1000; powers of 1024 are KiB and MiB (IEC 80000-13; IEEE 1541)",
)
def ambiguous_prefix(quantity: Quantity, policy: Policy) -> Complaint | None:
    """KB, or an SI prefix where there is cause to think that a power of two is meant."""
    label = quantity.label
    if policy.convention != "unstated" or not is_unproven_size(quantity):
        return None
    binary = label.spell(label.prefix.binary)
    if has_capital_k(quantity):
        message = (
            f"{label.text} is neither {label.spell()} (1,000 bytes) nor {binary} (1,024 bytes)"
        )
        return Complaint(message, by_likely_base(quantity, policy, is_certain=False), is_doubt=True)
    cause = cause_for_doubt(quantity)
    if cause is None or label.flaw or policy.audience == "consumer":
        return None
    message = f"{label.text} is decimal, but {binary} may be meant, as {cause}"
    return Complaint(message, to_binary(quantity, policy, BYTE, is_certain=False), is_doubt=True)
