"""`kibilint rule`: lists the rules, or prints the page of one."""

import argparse

from kibilint.common.errors import UsageError
from kibilint.common.suggestions import did_you_mean
from kibilint.engine.plugins import registry
from kibilint.reports import terminal


def explain(arguments: argparse.Namespace) -> int:
    loaded = registry(tuple(arguments.plugin))
    for error in loaded.errors:
        terminal.tell(error, "error")
    rules = loaded.rules
    if arguments.name is None:
        longest = max(map(len, rules), default=0)
        for rule in sorted(rules.values(), key=lambda rule: (rule.level, rule.on, rule.name)):
            print(f"{rule.name:{longest}}  {rule.level:7}  {rule.on:8}  {rule.summary}")
    elif arguments.name in rules:
        print(rules[arguments.name].page, end="")
    else:
        raise UsageError(f'unknown rule "{arguments.name}"; {did_you_mean(arguments.name, rules)}')
    return 2 if loaded.errors else 0
