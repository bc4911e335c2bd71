"""What the directives and roles of docutils and Sphinx hold. MyST borrows them too."""

import re

# Their bodies are code, data or markup for another program.
CODE_DIRECTIVES = frozenset(
    """code code-block sourcecode code-cell literalinclude include raw math highlight doctest
    testcode testoutput testsetup testcleanup ipython jupyter-execute plot graphviz digraph graph
    mermaid uml productionlist parsed-literal toctree autosummary index meta eval-rst prompt
    command-output program-output console shell terminal argparse click ditaa blockdiag
    seqdiag nwdiag actdiag tikz wavedrom http:example code-tab exec-code runblock image
    tabularcolumns unicode""".split()
)
# What follows their name on the first line is prose, where others have a path or a signature.
TITLED_DIRECTIVES = frozenset(
    """note warning tip hint important caution danger error attention admonition seealso todo
    versionadded versionchanged versionremoved deprecated topic sidebar rubric table csv-table
    list-table centered dropdown card tab tab-item replace epigraph""".split()
)
# The name may hold a marker of `markers.py`, as that of `:default:` does.
DIRECTIVE_OPTION = re.compile(r":[\w\U000f0000-\U0010ffff-]+:(?: |$)")
DEFAULT_OPTION = re.compile(r":[dD\U000f0000-\U0010ffff]efault: ")
# The argument of these directives is the language of their body.
_TAKE_A_LANGUAGE = frozenset({"code", "code-block", "sourcecode", "code-cell", "code-tab"})
_HOLD_PYTHON = frozenset(
    "doctest testcode testsetup testcleanup ipython jupyter-execute plot".split()
)
# Parts of the names of extensions' directives that hold code, as in `sample-output`.
_CODE_NAME_PARTS = frozenset(
    "code exec output plot diag example snippet script test repl run json yaml".split()
)
# The usual names of a substitution for a space that does not break: `4 |nbsp| KB`.
SPACE_NAMES = frozenset("nbsp nbspc nnbsp thinsp nbthinsp space sp _".split())
# The explanation in ``:abbr:`MB (megabytes)` `` is a tooltip. One with a number may be proof.
_EXPLANATION = re.compile(r"\s*\([^()0-9]*\)\Z")
_TEXT_ROLES = frozenset({"emphasis", "strong", "sub", "subscript", "abbr", "dfn"})
_LINK_ROLES = frozenset({"ref", "doc", "term", "download", "numref", "any"})
_TITLED_LINK = re.compile(r"(.*\S)\s*<[^<>]*>", re.DOTALL)


def holds_code(directive: str) -> bool:
    """An extension's directive is judged by its name."""
    if directive in TITLED_DIRECTIVES:
        return False
    return directive in CODE_DIRECTIVES or any(part in directive for part in _CODE_NAME_PARTS)


def code_language(directive: str, argument: str) -> str | None:
    """The language of a directive's body: "" if it names none, and None if it is not code."""
    if directive in _TAKE_A_LANGUAGE:
        return "".join(argument.lower().split()[:1])
    return "python" if directive in _HOLD_PYTHON else None


def role_text(role: str, content: str) -> tuple[str, bool]:
    """The text that a role shows, and whether that is code or a target's name."""
    if role in ("sup", "superscript"):
        return f"^{content}", False
    if role == "abbr":
        return _EXPLANATION.sub("", content), False
    if role in _LINK_ROLES and (link := _TITLED_LINK.fullmatch(content)):
        return link[1], False
    return content, role not in _TEXT_ROLES
