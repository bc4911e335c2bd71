from kibilint import Complaint, Rewrite, Unit, rule, write_figure


@rule(
    "long-time",
    level="error",
    on="default",
    units=[Unit("s", "time", spellings=("sec", "secs"))],
    rank=55,
    basis="The symbol for the second is s",
)
def long_time(quantity, policy):
    """An abbreviation in place of the symbol for the second."""
    gap = " " if quantity.touches_figure else ""
    rewrites = [Rewrite("s", gap=gap, is_certain=True)]
    if quantity.figure and quantity.figure.value >= 60:
        rewrites.insert(0, Rewrite("min", write_figure(quantity.figure.value / 60)))
        rewrites.append(Rewrite(label="ms", figure=write_figure(quantity.figure.value * 1000)))
    return Complaint(message="the symbol is s", rewrites=rewrites)
