from kibilint import BIT, Complaint, Policy, Quantity, Verdict, rule, write_exactly
from kibilint_rules._wording import as_written, count


@rule(
    "bit-byte-mixup",
    level="error",
    rank=90,
    kind="wrong-value",
    basis="A byte (B) is eight bits (bit, b) (IEC 80000-13)",
)
def bit_byte_mixup(quantity: Quantity, policy: Policy) -> Complaint | None:
    """Bytes that are shown as bits, or bits as bytes."""
    label, proof = quantity.label, quantity.proof
    if proof is None or proof.verdict is not Verdict.BIT_BYTE:
        return None
    said, counted = ("bits", "bytes") if label.unit is BIT else ("bytes", "bits")
    if not proof.is_of_figure:
        shown = "an eighth of" if label.unit is BIT else "8 times"
        return Complaint(
            f"{label.text} is in {said}, but the number counts {counted}, "
            f"so it shows {shown} the true number"
        )
    real = proof.amount / label.prefix.factor
    gap = "8 times as much" if real > count(quantity) else "an eighth of that"
    return Complaint(
        f"this says {as_written(quantity)}, but it is {write_exactly(real)} {label.text}, "
        f"{gap}: {counted} are taken for {said}"
    )
