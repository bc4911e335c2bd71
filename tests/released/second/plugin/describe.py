"""Rules whose message is a JSON object of what they were given."""

import json

from kibilint import BYTE, Complaint, Topic, rewrite_in_decimal, rule, write_figure


@rule("describe-size", rank=100, looks_for=Topic.DATA | Topic.OPERANDS)
def describe_size(quantity, policy):
    """Describes a quantity."""
    label, proof = quantity.label, quantity.proof
    seen = {
        "text": label.text,
        "is_certain": label.is_certain,
        "has_bare_b": label.has_bare_b,
        "is_name": label.is_name,
        "is_per_second": label.is_per_second,
        "lacks_space": quantity.lacks_space,
        "peers": [peer.figure.text for peer in quantity.peers],
        "lower_bound": quantity.lower_bound and int(quantity.lower_bound),
        "is_approximate": quantity.is_approximate,
        "is_example": quantity.is_example,
        "is_measured": quantity.is_measured,
        "subject": quantity.subject and quantity.subject.name,
        "amount": proof and write_figure(proof.amount / 2**20),
        "shows_amount": proof and proof.shows_amount,
        "is_firm": proof and proof.is_firm,
    }
    rewrite = rewrite_in_decimal(quantity, label.prefix.binary.factor, BYTE)
    seen["in_decimal"] = rewrite and [rewrite.figure, rewrite.label]
    return Complaint(json.dumps(seen), is_doubt=True, is_weak=label.is_name)


@rule("describe-ignore", rank=100, looks_for=Topic.IGNORES)
def describe_ignore(comment, policy):
    """Describes an ignore comment."""
    return Complaint(json.dumps({"meant": comment.meant}))
