"""Runs the examples on a rule's page as tests.

An example is a fenced block whose info string gives a language, what is expected, and perhaps
settings::

    ```markdown bad convention="binary"
    ```

`bad` must be reported by the rule and `good` must not. A `fixed` or `unsafe-fixed` block gives
what `--fix`, or `--fix --unsafe-fixes`, makes of the `bad` block before it.
"""

import re
import tomllib
from dataclasses import dataclass, replace

from markdown_it import MarkdownIt

from kibilint.engine.checker import Engine
from kibilint.engine.plugins import Registry, registry
from kibilint.engine.selection import Layer, select
from kibilint.fix import passes
from kibilint.model.finding import Checked
from kibilint.model.rule import Rule
from kibilint.project import settings
from kibilint.readers.formats import type_of_language

__all__ = ["Example", "check_page", "examples"]

_INFO = re.compile(r"([\w+#-]+) +(bad|good|fixed|unsafe-fixed)\b(.*)")


@dataclass(frozen=True)
class Example:
    """One example of a page, with the results of its fixes where the page gives them."""

    rule: Rule
    line: int
    language: str
    text: str
    is_bad: bool
    settings: str = ""
    fixed: str | None = None
    unsafe_fixed: str | None = None

    def __str__(self) -> str:
        return f"{self.rule.name}.md:{self.line}"

    def check(self) -> None:
        """Raise AssertionError unless the rule does what the example says."""
        engine, file_type = self._engine(), _file_type(self.language, str(self))

        def check(text: str) -> Checked:
            checked = engine.check(text, file_type, f"example.{self.language}")
            self._expect(not checked.errors, "; ".join(checked.errors.values()))
            return checked

        found = [finding for finding in check(self.text).findings if finding.rule == self.rule.name]
        self._expect(
            bool(found) == self.is_bad,
            f"reported {found[0].text!r}" if found else "reported nothing",
        )
        # An example that shows no safe fix has none.
        for unsafe, expected in ((False, self.fixed or self.text), (True, self.unsafe_fixed)):
            result = passes.fix(self.text, file_type, check, unsafe=unsafe).text
            if self.is_bad and expected is not None:
                self._expect(
                    result == expected, f"{'--unsafe-fixes' if unsafe else '--fix'} gave {result!r}"
                )

    def _engine(self) -> Engine:
        """The built-in rules run too, since one of them may know more of a unit."""
        installed, name = registry(()), self.rule.name
        loaded = Registry(
            {**installed.rules, name: self.rule}, {**installed.origins, name: self.rule.path}
        )
        table = tomllib.loads("\n".join(self.settings.split()))
        [layer] = settings.from_table(table, "", loaded.rules).layers
        return Engine(loaded, select([layer, Layer(extend_select=(name,))], loaded.rules))

    def _expect(self, holds: bool, otherwise: str) -> None:
        if not holds:
            raise AssertionError(f"{self}: {otherwise}")


def _file_type(language: str, place: str) -> str:
    file_type = type_of_language(language)
    if file_type is None:
        raise AssertionError(f"{place}: {language} is not a language that kibilint knows")
    return file_type


def examples(rule: Rule) -> list[Example]:
    """The examples on a rule's page, to give to `pytest.mark.parametrize`."""
    found: list[Example] = []
    for token in MarkdownIt().parse(rule.page):
        info = _INFO.match(token.info) if token.type == "fence" else None
        if info is None or token.map is None:
            continue
        language, kind, line = info[1], info[2], token.map[0] + 1
        _file_type(language, f"{rule.page_path}:{line}")
        if kind in ("bad", "good"):
            found.append(Example(rule, line, language, token.content, kind == "bad", info[3]))
        elif not found or not found[-1].is_bad:
            raise AssertionError(
                f"{rule.page_path}:{line}: a `{kind}` block needs a `bad` one before it"
            )
        elif kind == "fixed":
            found[-1] = replace(found[-1], fixed=token.content)
        else:
            found[-1] = replace(found[-1], unsafe_fixed=token.content)
    if {example.is_bad for example in found} != {True, False}:
        raise AssertionError(f"{rule.page_path} needs a `bad` example and a `good` one")
    return found


def check_page(rule: Rule) -> None:
    """Check every example on a rule's page."""
    for example in examples(rule):
        example.check()
