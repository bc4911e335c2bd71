"""Comments in other languages: properties on generated files, the time limit, and imports."""

import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pygments.lexers
import pygments.plugin
import pytest
from pygments.lexer import RegexLexer
from pygments.token import Comment, String, Text
from pygments.util import ClassNotFound

from kibilint.common import limits
from kibilint.common.errors import FileError
from kibilint.readers.comments import lexing, syntaxes
from support import findings, fixed

REMARKS = ["4 MB", "about 3 KB", "Pages of 64 kiB", "9 MB each", "size = 4KB", "4\tMb", "é 1 MB"]
VALUES = ["4 << 20", "4 * 1024 * 1024", "4194304", "0x400000", "n", '"4 kiB // 4 MB # 4 MB"']
C_LIKE = [
    "size = VALUE; // REMARK",
    "\tf(VALUE, /* REMARK */ 1);",
    "// REMARK",
    "/**\n * REMARK\n */",
    "size =\n  VALUE;",
    "c = '\"'; /* REMARK */",
    "// kibilint: ignore",
    "",
]
SETTINGS = ["# REMARK", "# kibilint: ignore", ""]
LINES = {
    "c": [*C_LIKE, "  #define SIZE (VALUE) // REMARK", "#if 0\nREMARK\n#endif"],
    "cpp": [*C_LIKE, 's = R"(\n// REMARK\n)";', "n = 1'024; // REMARK"],
    "go": [*C_LIKE, "s = `\n// REMARK\n`"],
    "rust": [*C_LIKE, 's = r#"\n" // REMARK\n"#;', "/* /* a */ REMARK */", "/// REMARK"],
    "java": [*C_LIKE, 's = """\n// REMARK\n""";'],
    "javascript": [*C_LIKE, "s = `\n// REMARK\n`;"],
    "typescript": [*C_LIKE, "let size: number = VALUE // REMARK"],
    "bash": [*SETTINGS, "size=$((VALUE)) # REMARK", "cat <<END\n# REMARK\nEND"],
    "yaml": [*SETTINGS, "size: VALUE  # REMARK", "text: |\n  # REMARK\nnext: 1"],
    "toml": [*SETTINGS, "size = 'VALUE' # REMARK", 'text = """\n# REMARK\n"""'],
    "ini": [*SETTINGS, "size = VALUE ; REMARK", "[part]"],
    "docker": [*SETTINGS, "ARG SIZE=4194304 # REMARK", "RUN echo 'REMARK'"],
}
each_language = pytest.mark.parametrize("language", LINES)


def generated(language):
    chance = random.Random(language)
    for _ in range(20):
        lines = chance.choices(LINES[language], k=8)
        filled = [
            line.replace("VALUE", chance.choice(VALUES)).replace("REMARK", chance.choice(REMARKS))
            for line in lines
        ]
        yield "\n".join(filled) + chance.choice(["", "\n"])


def as_type(language):
    return "x", f'types = {{"*" = "{language}"}}'


def outside_comments(text, language):
    # Docker's own lexer misses a comment at the end of a `RUN` line.
    lexer = pygments.lexers.get_lexer_by_name("bash" if language == "docker" else language)
    comments = (Comment.Single, Comment.Multiline, String.Doc)
    return [token for token in lexer.get_tokens(text) if token[0] not in comments]


@each_language
def test_fixes_change_only_comments_and_only_once(language):
    changed = 0
    for text in generated(language):
        once = fixed(text, *as_type(language), unsafe=True)
        assert outside_comments(once, language) == outside_comments(text, language)
        assert fixed(once, *as_type(language), unsafe=True) == once
        changed += once != text
    assert changed


@each_language
def test_reading_everything_gives_the_same(language):
    for text in generated(language):
        everything = findings(text, *as_type(language), is_exhaustive=True)
        assert findings(text, *as_type(language)) == everything


def test_each_language_in_the_tables_is_a_file_type():
    types = {names[0] for _, names, _, _ in pygments.lexers.get_all_lexers(plugins=False) if names}
    assert set(syntaxes._BY_LANGUAGE) - types == set()


@pytest.fixture
def plugin_searches(monkeypatch):
    """Gains an item each time that Pygments looks for a lexer among its plugins."""
    searches = []

    def iter_entry_points(group):
        searches.append(group)
        return []

    # A patch to `pygments.lexers` would do nothing: that module replaces itself with a copy.
    monkeypatch.setattr(pygments.plugin, "iter_entry_points", iter_entry_points)
    lexing.lexer_for.cache_clear()
    return searches


# Each text names a language that Pygments does not know. Only SQL has comments to check.
NAMES_ANOTHER_LANGUAGE = [
    ("http", "POST / HTTP/1.1\nContent-Type: a/b\n\n# 4 kiB\n", []),
    ("mime", "Content-Type: text/nonesuch\n\n# 4 kiB\n", []),
    ("arturo", "a: {!nonesuch\nb\n}\n; 4 kiB\n", []),
    ("tid", "```nonesuch\na\n```\n<!-- 4 kiB -->\n", []),
    ("wikitext", '<syntaxhighlight lang="nonesuch">a</syntaxhighlight>\n<!-- 4 kiB -->\n', []),
    ("postgresql", "DO $$ a $$ LANGUAGE plnonesuch;\n-- 4 kiB\n", ["kiB"]),
    ("plpgsql", "DO $$ a $$ LANGUAGE plnonesuch;\n-- 4 kiB\n", ["kiB"]),
]


@pytest.mark.parametrize(
    ("language", "text", "reported"),
    NAMES_ANOTHER_LANGUAGE,
    ids=[each[0] for each in NAMES_ANOTHER_LANGUAGE],
)
def test_plugins_of_pygments_are_never_loaded(language, text, reported, plugin_searches):
    found = findings(text, *as_type(language), is_exhaustive=True)
    assert ([finding.text for finding in found], plugin_searches) == (reported, [])
    # The language's own lexer does search, so this text would have shown it.
    list(pygments.lexers.get_lexer_by_name(language).get_tokens(text))
    assert plugin_searches


def test_an_unknown_language_is_not_looked_up_in_the_plugins_of_pygments(plugin_searches):
    text = "-- 4 kiB\n"
    comments = lexing.Comments(text, "nonesuch", syntaxes.syntax_of("nonesuch"))
    assert (comments.between(0, len(text)), plugin_searches) == ([], [])
    with pytest.raises(ClassNotFound):
        pygments.lexers.get_lexer_by_name("nonesuch")
    assert plugin_searches


def test_comments_on_a_very_long_line_are_not_read():
    line = "a = 1; " * (limits.COMMENT_LINE // 7)
    for is_exhaustive in (False, True):
        options = {"is_exhaustive": is_exhaustive}
        assert not findings(f"{line} // 4 kiB\n", *as_type("javascript"), **options)
        assert findings(f"{line}\n// 4 kiB\n", *as_type("javascript"), **options)


class Backtracking(RegexLexer):
    tokens = {"root": [(r"(a+)+b", Text)]}  # noqa: RUF012


class Endless(RegexLexer):
    tokens = {"root": [(r"", Text)]}  # noqa: RUF012


def check_with(lexer, monkeypatch):
    monkeypatch.setattr(limits, "LEXER_SECONDS", 0.05)
    monkeypatch.setattr(lexing, "lexer_for", lambda *_: lexer())
    with pytest.raises(FileError, match=r"comments as dart takes more than 0\.05 seconds"):
        findings("a" * 60 + " // 4 kiB\n", *as_type("dart"))


@pytest.mark.skipif(sys.platform == "win32", reason="it needs signals")
def test_a_slow_lexer_is_stopped_within_one_match(monkeypatch):
    check_with(Backtracking, monkeypatch)


def test_a_slow_lexer_is_stopped_between_tokens_in_a_thread(monkeypatch):
    with ThreadPoolExecutor() as pool:
        pool.submit(check_with, Endless, monkeypatch).result()


@pytest.mark.parametrize(
    ("text", "unloaded"),
    [('a = "4 kiB"', "pygments"), ("a = 4 << 20 // 4 MB", "kibilint.analysis.program")],
)
def test_loads_no_more_than_it_needs(text, unloaded):
    program = f"""if True:
        import sys
        from kibilint.engine.plugins import registry
        from kibilint.engine.selection import select
        from kibilint.run.jobs import engine_for
        engine_for((), select([], registry(()).rules)).check({text!r}, "go", "x.go")
        sys.exit({unloaded!r} in sys.modules)"""
    subprocess.run([sys.executable, "-c", program], check=True)
