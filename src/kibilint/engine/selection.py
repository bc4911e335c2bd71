"""Which rules run on a file, from the layers of settings that apply to it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from kibilint.model.rule import Audience, Convention, Level, Policy, Rule

EVERY_RULE = "ALL"


@dataclass(frozen=True)
class Layer:
    """The settings that can differ by path. None leaves the layer below in force."""

    convention: Convention | None = None
    audience: Audience | None = None
    strict: bool | None = None
    min_level: Level | None = None
    select: tuple[str, ...] | None = None
    extend_select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    fallback_encoding: str | None = None
    cross_file: bool | None = None


@dataclass(frozen=True)
class Selection:
    """The rules to run by name, those only to count, and the policy that they are given."""

    rules: tuple[str, ...]
    policy: Policy
    counted: tuple[str, ...] = ()
    is_strict: bool = False  # weak complaints are reported too
    # Rules below this level still run, so that hiding one finding never uncovers another.
    min_level: Level = "warning"

    def shows(self, level: Level) -> bool:
        return level == "error" or self.min_level == "warning"


def select(layers: Iterable[Layer], rules: Mapping[str, Rule]) -> Selection:
    """Later layers win. Naming a rule outranks the switches that turn on groups of rules."""
    policy = Policy()
    min_level: Level = "warning"
    groups = {"default": True, "strict": False, "consumer": False, "request": False}
    named: dict[str, bool] = {}
    for layer in layers:
        policy = Policy(layer.convention or policy.convention, layer.audience or policy.audience)
        min_level = layer.min_level or min_level
        if layer.select is not None:
            # `select` starts again from no rules.
            groups = dict.fromkeys(groups, False)
            named = {}
        if layer.strict is not None:
            groups["strict"] = layer.strict
        if layer.audience is not None:
            groups["consumer"] = layer.audience == "consumer"
        if EVERY_RULE in layer.ignore:
            named = {}
        selected = (*(layer.select or ()), *layer.extend_select)
        for names, is_on in ((selected, True), (layer.ignore, False)):
            if EVERY_RULE in names:
                groups["default"] = groups["strict"] = is_on
                # For other audiences, the consumer rules would undo the fixes of the rest.
                groups["consumer"] = is_on and policy.audience == "consumer"
            named |= dict.fromkeys(names, is_on)
    chosen = tuple(name for name, rule in rules.items() if named.get(name, groups[rule.on]))
    # Without `--strict`, the summary still says how many sizes have no stated base.
    is_counting = groups["default"] and min_level == "warning"
    off = (name for name in rules if is_counting and name not in (*chosen, *named))
    counted = tuple(name for name in off if rules[name].kind == "unstated-base")
    return Selection(chosen, policy, counted, groups["strict"], min_level)
