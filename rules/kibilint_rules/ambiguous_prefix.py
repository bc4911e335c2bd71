from kibilint import BYTE, Complaint, Policy, Quantity, rule
from kibilint_rules._rewrites import by_likely_base, to_binary
from kibilint_rules._unproven import has_capital_k, hint_of, is_unproven_size


@rule(
    "ambiguous-prefix",
    rank=40,
    kind="ambiguous-base",
    basis="kB and MB are powers of 1000; powers of 1024 are KiB and MiB (IEC 80000-13; IEEE 1541)",
)
def ambiguous_prefix(quantity: Quantity, policy: Policy) -> Complaint | None:
    """KB, or a size in kB or MB that looks binary."""
    label = quantity.label
    if policy.convention != "unstated" or not is_unproven_size(quantity):
        return None
    binary = label.spell(label.prefix.binary)
    if has_capital_k(quantity):
        sizes = ("", "") if label.is_rate else (" (1,000 bytes)", " (1,024 bytes)")
        message = f"{label.text} is neither {label.spell()}{sizes[0]} nor {binary}{sizes[1]}"
        return Complaint(message, by_likely_base(quantity, policy, is_certain=False), is_doubt=True)
    hint = hint_of(quantity)
    if hint is None or label.flaw or policy.audience == "consumer" or quantity.fits_decimal_nearby:
        return None
    message = f"{label.text} is decimal, but {binary} may be meant, as {hint.cause}"
    rewrites = to_binary(quantity, policy, BYTE, is_certain=False)
    # In a story or a description of hardware, no reader needs the base.
    is_wanted = hint.is_strong and quantity.is_limit
    return Complaint(message, rewrites, is_doubt=True, is_weak=not is_wanted)
