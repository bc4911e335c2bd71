"""The file types that kibilint reads, and how a file's name or first line gives its type.

Each of FORMATS has a reader of its name beside this file. Any other type is a language that
Pygments knows, under the first of its names there, and only its comments are read.

Pygments is imported only if the tables here give no answer, and its plugins are never loaded.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from fnmatch import translate
from functools import cache
from typing import NamedTuple


class Format(NamedTuple):
    suffixes: tuple[str, ...]
    languages: tuple[str, ...]  # what editors and code fences call it
    is_default: bool = True  # it is checked in a folder, without `extend-include`


FORMATS = {
    "markdown": Format(
        (".md", ".markdown", ".mdown", ".mdx", ".qmd", ".rmd"),
        ("markdown", "md", "mdx", "quarto", "rmd"),
    ),
    "rst": Format((".rst", ".rest"), ("rst", "restructuredtext")),
    "python": Format((".py", ".pyi"), ("python", "py", "python3", "py3", "python2", "numpy")),
    "jupyter": Format((".ipynb",), ("jupyter", "ipynb")),
    "asciidoc": Format((".adoc", ".asciidoc"), ("asciidoc", "adoc"), is_default=False),
    "text": Format((".txt", ".text"), ("text", "txt", "plaintext", "plain"), is_default=False),
}

FILE_TYPES = tuple(FORMATS)
TYPE_BY_LANGUAGE = {alias: name for name, each in FORMATS.items() for alias in each.languages}
_DEFAULT_TYPE_BY_SUFFIX = {
    suffix: name for name, each in FORMATS.items() if each.is_default for suffix in each.suffixes
}

# What editors and code fences call a language, where Pygments does not know the name.
_MORE_LANGUAGES = {
    "bash": "shellscript dotenv env",
    "batch": "cmd",
    "cpp": "cc cxx hpp",
    "cuda": "cuda-cpp",
    "docker": "containerfile",
    "ini": "conf editorconfig gitconfig",
    "javascript": "cjs mjs node",
    "json": "jsonc",
    "jsx": "javascriptreact",
    "kotlin": "kt",
    "objective-c++": "objective-cpp objcpp",
    "python": "ipython ipython3",
    "terraform": "terraform-vars",
    "tsx": "typescriptreact",
    "yaml": "yml dockercompose",
}
# Pygments' short name for TrafficScript is far more often a mistyped "rst".
_MISLEADING_LANGUAGES = ("rts",)

ENVIRONMENT_SAMPLES = (".env.example", ".env.sample", ".env.template")

# These settle the names that several of Pygments' lexers claim, and add those that it lacks.
# A name that several claim, and that is not here, has no type.
_MORE_FILES = {
    "actionscript3": "*.as",
    "bash": "*.env .env.* .envrc .profile .zprofile *.bats *.sbatch *.slurm APKBUILD",
    "c": "*.h",
    "common-lisp": "*.cl",
    "cpp": "*.hh *.inl *.hip",
    "docker": "Dockerfile.* Dockerfile-* Dockerfile_* *.dockerfile Containerfile Containerfile.*",
    "fsharp": "*.fs",
    "gas": "*.s *.S",
    "gdscript": "*.gd",
    "gherkin": "*.feature",
    "groovy": "Jenkinsfile Jenkinsfile.* *.nf",
    "html": "*.svelte",
    "ini": "*.conf *.cnf *.inf .coveragerc .flake8 .gitconfig .npmrc .pylintrc pylintrc",
    "json": "*.jsonc",
    "make": "*.am justfile Justfile",
    "nasm": "*.asm *.ASM",
    "objective-c": "*.m",
    "objective-c++": "*.mm",
    "perl": "*.pl *.pm *.t",
    "python": "*.wsgi *.smk Snakefile Tiltfile",
    "ruby": "*.podspec Brewfile Podfile",
    "scala": "*.sbt *.sc",
    "splus": "*.r",
    "sql": "*.sql",
    "terraform": "*.tfvars",
    "text": "CONTRIBUTING FAQ HACKING INSTALL NOTES README TODO",
    "typescript": "*.cts *.mts",
    "verilog": "*.v *.vh",
    "xml": "*.xsl *.xslt *.csproj *.plist *.vcxproj",
}
# Pygments gives each of these to one language, but most such files are something else:
# `go.mod` is not Modula-2, and `app.log.1` is no manual page. With the wrong lexer, a value could
# be taken for a comment, and fixed.
_MISLEADING_FILES = """*.[1-9] *.bb *.cf *.cls *.graph *.load *.mo *.mod *.module *.ms *.pack
    *.resource *.run *.sig *.tmpl *.tpl *.tt *.x bash_*""".split()
# `config.h.in` and `app.yaml.example` have the type of the name before the last suffix.
_TEMPLATE_SUFFIXES = (".in", ".dist", ".example", ".sample", ".template")

# Programs read these `.txt` files. Each is the start of a word in the name, or the whole folder.
_NOT_PROSE = re.compile(
    r"(?:^|[-_.])(?:requirements|constraints|bindep|cmakecache|conanfile|entry_points|top_level"
    r"|robots|vocab|merges|(?:sha[0-9]*|md5|check)sums?)(?:$|[-_.])"
)

# The programs on a `#!` line, without their version numbers.
_INTERPRETERS = {
    "awk": "awk gawk",
    "bash": "ash bash bats dash ksh sh zsh",
    "fish": "fish",
    "groovy": "groovy",
    "javascript": "bun node nodejs",
    "lua": "lua luajit",
    "make": "make",
    "perl": "perl",
    "php": "php",
    "powershell": "pwsh",
    "python": "pypy python pythonw uv",
    "ruby": "ruby",
    "splus": "rscript",
    "tcl": "expect tclsh wish",
    "tcsh": "csh tcsh",
    "typescript": "deno",
}
SHEBANG_BYTES = 256  # Linux reads no more of the line

# Data, logs, patches, keys and gettext catalogues. They have a lexer, but no comments that
# somebody would edit.
_DATA_TYPES = frozenset(
    """asc diff dpatch email gcode irc jsonld kmsg ldif objdump postscript pot pypylog pytb
    tap wdiff""".split()
)
_DATA_SUFFIXES = (".json", ".jsonl", ".ndjson", ".aux", ".rss", ".svg", ".xbm", ".xpm")
# These are mostly text for people, but only their comments are read.
MOSTLY_UNREAD = frozenset({"pot", "html", "tex", "org"})
# Plain text in these is a test's input or its expected output, and a fix would break the test.
_TEST_FOLDERS = frozenset(
    "__snapshots__ __tests__ fixtures golden snapshots test test_data testdata tests".split()
)


def inverted(table: Mapping[str, str]) -> dict[str, str]:
    """{"c": "*.c *.h"} gives {"*.c": "c", "*.h": "c"}."""
    return {word: file_type for file_type, words in table.items() for word in words.split()}


_TYPE_BY_INTERPRETER = inverted(_INTERPRETERS)


def type_of_language(language: str) -> str | None:
    """The file type for a name on a code fence, in an editor or in the `types` setting."""
    language = language.lower()
    return TYPE_BY_LANGUAGE.get(language) or languages().get(language)


@cache
def languages() -> Mapping[str, str]:
    """Every name of a language, with its file type."""
    types = {alias: file_type for file_type, aliases, _ in _lexers() for alias in aliases}
    for alias in _MISLEADING_LANGUAGES:
        types.pop(alias, None)
    return types | inverted(_MORE_LANGUAGES) | TYPE_BY_LANGUAGE


def default_type_of(path: str) -> str | None:
    """The type of a file that is checked by default. It runs for every file, so it is quick."""
    return _DEFAULT_TYPE_BY_SUFFIX.get(path[path.rfind(".") :].lower())


def type_of_path(path: str) -> str | None:
    """The type that a file's name gives it, among all the languages."""
    if file_type := default_type_of(path):
        return file_type
    folder, name = os.path.split(path)
    # Their values need not be quoted as a shell's are, and TOML has the same comments.
    if name in ENVIRONMENT_SAMPLES:
        return "toml"
    file_type = _file_names().type_of(name)
    if file_type == "text":
        is_prose = not (_NOT_PROSE.search(name.lower()) or _is_folder_of_lists(folder))
        return "text" if is_prose else None
    if file_type is None and name.endswith(_TEMPLATE_SUFFIXES):
        return type_of_path(path.rpartition(".")[0])
    return file_type


def _is_folder_of_lists(folder: str) -> bool:
    """As in `requirements/test.txt`."""
    return bool(_NOT_PROSE.fullmatch(os.path.basename(folder).lower()))


def type_of_shebang(head: bytes) -> str | None:
    """The type of a script that starts with a line such as `#!/usr/bin/env python3`."""
    if not head.startswith(b"#!"):
        return None
    line = head[:SHEBANG_BYTES].splitlines()[0].decode("ascii", "replace")
    # Folders do not count: `/opt/python/bin/perl` runs Perl.
    programs = re.sub(r"\S*/", "", line.lower())
    for word in re.findall("[a-z]+", programs):
        if word in _TYPE_BY_INTERPRETER:
            return _TYPE_BY_INTERPRETER[word]
    return None


def is_data(name: str, file_type: str) -> bool:
    """Whether a file is checked only if a glob asks for it. `name` is its path in its project."""
    name = name.lower()
    if file_type == "text":
        return not _TEST_FOLDERS.isdisjoint(name.split(os.sep))
    return file_type in _DATA_TYPES or name.endswith(_DATA_SUFFIXES)


def _lexers() -> Iterator[tuple[str, tuple[str, ...], tuple[str, ...]]]:
    """The file type, the names and the file globs of each lexer. No lexer is imported."""
    from pygments.lexers import get_all_lexers

    for _, aliases, globs, _ in get_all_lexers(plugins=False):
        if aliases:
            yield TYPE_BY_LANGUAGE.get(aliases[0], aliases[0]), aliases, globs


class _FileNames:
    """Finds a name among a thousand globs. Nearly all are plain names or suffixes."""

    def __init__(self, type_by_glob: Mapping[str, str]) -> None:
        self._names: dict[str, str] = {}
        self._suffixes: dict[str, str] = {}
        self._patterns: list[tuple[re.Pattern[str], str]] = []
        for glob, file_type in type_by_glob.items():
            if re.search(r"[*?[]", glob.removeprefix("*.")):
                self._patterns.append((re.compile(translate(glob)), file_type))
            elif glob.startswith("*."):
                self._suffixes[glob[1:]] = file_type
            else:
                self._names[glob] = file_type

    def type_of(self, name: str) -> str | None:
        if name in self._names:
            return self._names[name]
        # The longest suffix first: `.yaml.j2` before `.j2`.
        for dot in re.finditer(r"\.", name):
            suffix = name[dot.start() :]
            # Letter case can matter: `.C` is C++.
            if file_type := self._suffixes.get(suffix) or self._suffixes.get(suffix.lower()):
                return file_type
        for pattern, file_type in self._patterns:
            if pattern.match(name):
                return file_type
        return None


@cache
def _file_names() -> _FileNames:
    claims: dict[str, set[str]] = defaultdict(set)
    for file_type, _, globs in _lexers():
        for glob in globs:
            claims[glob].add(file_type)
    type_by_glob = {
        glob: types.pop()
        for glob, types in claims.items()
        if len(types) == 1 and glob not in _MISLEADING_FILES
    }
    type_by_glob |= {f"*{end}": name for name, each in FORMATS.items() for end in each.suffixes}
    return _FileNames(type_by_glob | inverted(_MORE_FILES))
