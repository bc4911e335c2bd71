from kibilint import BIT, BYTE, Complaint, Flaw, Policy, Quantity, Verdict, rule
from kibilint_rules._rewrites import by_likely_base, to_binary
from kibilint_rules._unproven import has_si_prefix, is_decimal_by_custom, is_unproven_size
from kibilint_rules._wording import amount_of, contradiction


@rule(
    "si-for-binary",
    level="error",
    rank=80,
    kind="proven-binary",
    basis="SI prefixes never denote powers of two (IEC 80000-13; IEEE 1541)",
)
def si_for_binary(quantity: Quantity, policy: Policy) -> Complaint | None:
    """An SI prefix on a size that is proven to be binary."""
    label, proof = quantity.label, quantity.proof
    if not has_si_prefix(quantity) or policy.convention == "jedec":
        return None
    if proof is None:
        return _by_convention(quantity, policy)
    if proof.verdict is not Verdict.BINARY:
        return None
    # `Mb/s` may mean bits or bytes, unless the proof shows bytes.
    is_unit_unclear = label.has_bare_b and label.is_rate and proof.unit is not BYTE
    is_certain = proof.is_firm and not is_unit_unclear
    rewrites = to_binary(quantity, policy, proof.unit, is_certain=is_certain)
    # In `256 << 20  # 256 Mb`, the base is proven, but the value may count bits after all.
    if label.flaw is None and proof.unit is not label.unit and not proof.is_firm:
        message = f"{label.text} is decimal, but the numbers here go in steps of 1024"
        return Complaint(message, rewrites + to_binary(quantity, policy, BIT, is_certain=False))
    return Complaint(contradiction(quantity), rewrites)


def _by_convention(quantity: Quantity, policy: Policy) -> Complaint | None:
    """With `convention = "binary"`, an SI prefix is taken as binary without proof."""
    label = quantity.label
    if policy.convention != "binary":
        return None
    if not is_unproven_size(quantity) or is_decimal_by_custom(quantity):
        return None
    if label.flaw not in (None, Flaw.CAPITAL_K, Flaw.CASE):
        return None
    if quantity.fits_decimal_nearby and label.flaw is None:
        return None
    size = amount_of(quantity, label.prefix.binary.factor, BYTE)
    message = (
        f"by this project's convention, {label.text} stands for {size}, which takes a binary prefix"
    )
    return Complaint(message, by_likely_base(quantity, policy, is_certain=label.is_certain))
