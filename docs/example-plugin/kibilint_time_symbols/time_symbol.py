from kibilint import Complaint, Policy, Quantity, Rewrite, Unit, rule

UNITS = [
    Unit("ms", "time", spellings=("msec", "msecs")),
    Unit("s", "time", spellings=("sec", "secs")),
    Unit("min", "time", spellings=("mins",)),
    Unit("h", "time", spellings=("hr", "hrs")),
]


@rule("time-symbol", units=UNITS, basis="Units have symbols, not abbreviations (SI)")
def time_symbol(quantity: Quantity, policy: Policy) -> Complaint | None:
    """An abbreviation in place of the symbol for a unit of time."""
    label = quantity.label
    rewrite = Rewrite(label.unit.symbol, is_certain=True)
    return Complaint(f"the symbol for {label.text} is {label.unit.symbol}", [rewrite])
