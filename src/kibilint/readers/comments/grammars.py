"""Where strings, here-documents and raw literals start and end, language by language.

Pygments is made for colouring, and takes a line of many such literals for a comment. A fix there
would change what a program reads. Each form here has an example in tests/test_strings.py.
"""

import re

from kibilint.common.scanning import possessive
from kibilint.readers.comments.scanner import Action, Grammar, Rule

States = dict[str, list[Rule]]


def _quoted(quote: str) -> Rule:
    """A string with backslash escapes that ends on its line, unless a backslash continues it."""
    return Rule(quote + possessive(rf"[^{quote}\\\n]+|\\.") + quote)


def _long(opening: str, closing: str) -> Rule:
    """A string with backslash escapes that may hold line feeds."""
    return Rule(opening + possessive(rf"\\.|(?!{closing}).") + rf"(?:{closing}|\Z)")


def _raw(opening: str, closing: str) -> Rule:
    return Rule(rf"{opening}.*?(?:{closing}|\Z)")


def _leave(pattern: str) -> Rule:
    return Rule(pattern, Action.LEAVE)


def _comment(mark: str) -> Rule:
    return Rule(rf"{mark}[^\n]*", Action.COMMENT)


def _code_states(code: list[Rule]) -> States:
    """Code at the top level, and in the brackets of an interpolation such as `"${f("a")}"`."""
    return {
        "code": code,
        "braces": [*code, Rule(r"\{", enters="braces"), _leave(r"\}")],
        "parentheses": [*code, Rule(r"\(", enters="parentheses"), _leave(r"\)")],
    }


_ESCAPE = Rule(r"\\.")
_LINE_END = Rule(r"\n", Action.LINE_END)
_BLOCK_COMMENT = Rule(r"/\*.*?(?:\*/|\Z)", Action.COMMENT)
_NESTING_COMMENT = Rule(r"/\*", Action.NESTING_COMMENT)
_C_COMMENTS = [_comment("//"), _BLOCK_COMMENT]
_NESTING_COMMENTS = [_comment("//"), _NESTING_COMMENT]
_QUOTES = [_quoted('"'), _quoted("'")]
_DOLLAR_BRACE = Rule(r"\$\{", enters="braces")

_C: States = {
    "code": [
        *_C_COMMENTS,
        _raw(r'R"(?P<tag>[^\s()\\]{0,16})\(', r'\)(?P=tag)"'),
        Rule(r"\b[0-9]\w*(?:'\w+)+"),  # 1'048'576
        *_QUOTES,
        Rule(r"#[ \t]*include[ \t]*<[^>\n]*>"),
        Rule(r"#[ \t]*if[ \t]+0\b", enters="disabled"),
    ],
    "disabled": [Rule(r"^[ \t]*#[ \t]*if", enters="inner"), _leave(r"^[ \t]*#[ \t]*(?:el|endif)")],
    "inner": [Rule(r"^[ \t]*#[ \t]*if", enters="inner"), _leave(r"^[ \t]*#[ \t]*endif")],
}
_CSHARP_HOLE = [Rule(r"\{\{"), Rule(r"\{", enters="braces")]
_CSHARP: States = {
    **_code_states(
        [
            *_C_COMMENTS,
            _raw(r'\$*(?P<quotes>"{3,})', "(?P=quotes)"),
            Rule(r'(?:\$@|@\$)"', enters="verbatim"),
            Rule(r'\$"', enters="interpolated"),
            Rule('@"' + possessive('[^"]+|""') + '"?'),
            *_QUOTES,
        ]
    ),
    "verbatim": [Rule('""'), *_CSHARP_HOLE, _leave('"')],
    "interpolated": [_ESCAPE, *_CSHARP_HOLE, _leave(r'["\n]')],
}
_GO: States = {"code": [*_C_COMMENTS, _raw("`", "`"), *_QUOTES]}
_JAVA: States = {"code": [*_C_COMMENTS, _long('"""', '"""'), *_QUOTES]}
_PROTOBUF: States = {"code": [*_C_COMMENTS, *_QUOTES]}
_CSS: States = {"code": [_BLOCK_COMMENT, *_QUOTES, Rule(r"""url\([^"')]*\)"""), _ESCAPE]}
_RUST: States = {
    "code": [
        *_NESTING_COMMENTS,
        _raw(r'\b[bc]?r(?P<hashes>#*)"', '"(?P=hashes)'),
        _long('"', '"'),
        Rule(r"'\\?.'"),  # a character, and not the lifetime `'a`
    ]
}
_KOTLIN: States = {
    **_code_states(
        [
            *_NESTING_COMMENTS,
            Rule('"""', enters="raw"),
            Rule('"', enters="string"),
            _quoted("'"),
            _quoted("`"),
        ]
    ),
    "raw": [_DOLLAR_BRACE, _leave('"{3,}')],
    "string": [_ESCAPE, _DOLLAR_BRACE, _leave(r'["\n]')],
}
_SWIFT_ESCAPES = [Rule(r"\\\(", enters="parentheses"), _ESCAPE]
_SWIFT: States = {
    **_code_states(
        [
            *_NESTING_COMMENTS,
            _raw(r'(?P<hashes>#+)(?P<quotes>"""(?=[ \t]*\n)|"|/)', "(?P=quotes)(?P=hashes)"),
            Rule('"""', enters="long"),
            Rule('"', enters="string"),
        ]
    ),
    "long": [*_SWIFT_ESCAPES, _leave('"""')],
    "string": [*_SWIFT_ESCAPES, _leave(r'["\n]')],
}

_JS_REGEX = r"/(?![/*])" + possessive(r"[^/\\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\]") + "/"
_JS_KEYWORD = r"(?:return|typeof|case|default|in|of|do|else|void|yield|await|throw)\b"
# After a value, `/` divides and `<` compares. Anywhere else they start a regex and an element.
_JS_OPERATOR = rf"(?:\b(?!{_JS_KEYWORD})\w++|(?<=[)\]$])|\+\+|--)!?\s*+(?:/(?![/*])|<+)"
# `<T>(a: T) => a`, `<T extends A>` and the cast `<const T>` are types, which have no end tag.
_JSX_START = (
    r"<(?:(?=>)|(?P<element>[A-Za-z_][\w.:-]*+)(?:<[^<>]*>)?(?=>.*?</(?P=element)\s*>|\s*/>"
    r"|(?<!<const)(?<!<keyof)(?<!<typeof)(?<!<readonly)\s+(?!extends\s)[\w{/]))"
)
_JS_CODE = [
    *_C_COMMENTS,
    *_QUOTES,
    Rule("`", enters="template"),
    Rule(r"\b(?:if|while)\s*\(", enters="condition"),
    Rule(_JS_OPERATOR),
    Rule(_JS_REGEX),
    Rule(_JSX_START, enters="tag"),
]
_JAVASCRIPT: States = {
    **_code_states(_JS_CODE),
    "condition": [*_JS_CODE, Rule(r"\(", enters="parentheses"), _leave(rf"\)\s*(?:{_JS_REGEX})?")],
    "template": [_ESCAPE, _DOLLAR_BRACE, _leave("`")],
    "tag": [
        *_C_COMMENTS,
        _raw('"', '"'),
        _raw("'", "'"),
        Rule(r"\{", enters="braces"),
        _leave("/>"),
        Rule(">", Action.LEAVE, enters="children"),
    ],
    "children": [
        Rule(r"\{", enters="braces"),
        _leave("</[^>]*>"),
        Rule(r"<(?:[\w.]+<[^<>]*>)?", enters="tag"),
    ],
}

_RUBY_BRACKETS = {"(": ")", "[": "]", "{": "}", "<": ">"}
_RUBY_HOLE = Rule(r"#\{", enters="braces")
_RUBY_KEYWORD = r"(?:if|elsif|unless|when|while|until|and|or|not|return|then)\b"
# `a / b`, `a/b` and `a<<B` are operators. In `puts /a/` and `puts <<A` a literal starts.
_RUBY_OPERATOR = (
    rf"""(?:\b(?!{_RUBY_KEYWORD})\w++|(?<=[)\]}}"']))"""
    r"(?:[/%?]|<<(?![-~])|[ \t]+[/%](?=[\s=]))"
)
_RUBY: States = {
    **_code_states(
        [
            _comment("#"),
            _raw(r"^=begin\b", r"^=end\b"),
            Rule(r"^__END__$.*"),
            Rule(r"""\$["'`/]|(?:\bdef\s+|[.:])[/%`](?=[\s(,)])|\bclass\s*<<"""),  # names
            Rule(_RUBY_OPERATOR),
            Rule(r"\?\\?[^\w\s]"),  # the character `?"`
            Rule(r"""<<(?P<flag>[-~]?)(?P<name>\w+|(?P<q>["'`])[^\n]*?(?P=q))""", Action.HEREDOC),
            _LINE_END,
            _long("'", "'"),
            *(Rule(quote, enters=quote) for quote in '"`/'),
            *(Rule(rf"%[qwis]\{each}", enters=f"plain {each}") for each in _RUBY_BRACKETS),
            *(Rule(rf"%[QWIrx]?\{each}", enters=each) for each in _RUBY_BRACKETS),
            _long(r"%[qwisQWIrx]?(?P<mark>[^\w\s=])", "(?P=mark)"),
        ]
    ),
    **{quote: [_ESCAPE, _RUBY_HOLE, _leave(quote)] for quote in '"`/'},
    **{
        kind + opening: [
            _ESCAPE,
            *holes,
            Rule(re.escape(opening), enters=kind + opening),
            _leave(re.escape(closing)),
        ]
        for opening, closing in _RUBY_BRACKETS.items()
        for kind, holes in (("plain ", []), ("", [_RUBY_HOLE]))
    },
}

# Any word may end a here-document, and any part of it may be quoted.
_SHELL_WORD = possessive(r"""[^\s;&|<>()"'`\\]|\\[^\n]|"[^"\n]*"|'[^'\n]*'""", "+")
_SHELL_HEREDOC = [
    Rule("<<<"),
    Rule(rf"<<(?P<flag>-?)[ \t]*(?P<name>{_SHELL_WORD})", Action.HEREDOC),
    _LINE_END,
]
_SHELL_EXPANSIONS = [
    Rule(r"\\[ \t]#|\\.|\$\$"),
    Rule(r"\$\(\(", enters="arithmetic"),
    Rule(r"\$\(", enters="parentheses"),
    Rule(r"\$\{", enters="parameter"),
    _long("`", "`"),
]
_SHELL_QUOTES = [_long(r"\$'", "'"), _raw("'", "'"), Rule('"', enters="string")]
_SHELL_CODE = [
    _comment(r"(?<![^\s;])#"),
    *_SHELL_EXPANSIONS,
    *_SHELL_QUOTES,
    Rule(r"\(\(", enters="arithmetic"),
    Rule(r"\$\[[^\]\n]*\]"),  # the old form of `$(( ))`
    # Each pattern of a `case` ends in a `)` that closes nothing.
    Rule(r"(?<![^\s;(])case(?=[ \t][^\n]*\sin\s)", enters="case"),
    *_SHELL_HEREDOC,
]
_SHELL: States = {
    **_code_states(_SHELL_CODE),
    "case": [*_SHELL_CODE, _leave(r"(?<![^\s;])esac\b")],
    "string": [*_SHELL_EXPANSIONS, _leave('"')],
    "parameter": [*_SHELL_EXPANSIONS, _quoted("'"), Rule('"', enters="string"), _leave(r"\}")],
    # `<<` is a shift here, up to the first `)` of `))`.
    "arithmetic": [Rule(r"\(", enters="sum"), Rule(r"\)", Action.LEAVE, enters="parentheses")],
    "sum": [Rule(r"\(", enters="sum"), _leave(r"\)")],
}
_DOCKER: States = {
    "code": [
        _comment(r"(?<!\S)#"),
        # With no `=`, the rest of the line is the value.
        Rule(r"^[ \t]*(?i:ENV|LABEL)[ \t]+[^\s=\\]+[ \t][^\n]*"),
        _ESCAPE,
        *_QUOTES,
        Rule(r"\$\(\([^\n]*?\)\)|<< +[0-9]"),  # shifts
        *_SHELL_HEREDOC,
    ]
}

_SQL_CODE = [
    _comment("--"),
    _NESTING_COMMENT,
    _long(r"\b[eE]'", "'"),
    _raw(r"\b[nN]?[qQ]'[\[({<]", r"[\])}>]'"),  # Oracle's q'[it's]'
    _raw(r"\b[nN]?[qQ]'(?P<mark>\S)", "(?P=mark)'"),
    # Dialects disagree on backslashes. One escapes in 'it\'s', and none does in 'C:\'.
    _long(r"'[^']*(?<!\\)\\'(?=\w)", "'"),
    _raw("'", "'"),
    _raw('"', '"'),
    Rule(r"`[^`\n]*`|\[[^\]\n']*\]"),
    Rule(r"^[ \t]*(?i:delimiter)[ \t]+[^\s']+"),  # MySQL's `DELIMITER $$` opens no string
    _raw(r"(?<![\w$])(?P<tag>\$(?:[^\W0-9]\w*)?\$)", "(?P=tag)"),
    _raw(r"^(?i:copy\s[^;]*?\sfrom\s+stdin)\b", r"^\\\.$"),  # rows of data
]
_SQL: States = {"code": _SQL_CODE}
_MYSQL: States = {
    "code": [_comment("#"), _BLOCK_COMMENT, _long("'", "'"), _long('"', '"'), *_SQL_CODE]
}

_TOML: States = {
    "code": [
        _comment("#"),
        _long('"""', '"{3,5}'),
        _raw("'''", "'{3,5}"),
        _quoted('"'),
        Rule(r"'[^'\n]*'"),
    ]
}
_INI_KEY = r"[^\s#;=:][^\n#;=:]*[=:]"
_REST_OF_LINE = possessive(r"\\\n|[^\n]")
_INI: States = {
    "code": [
        _comment("[#;]"),
        # Many programs take `title = Disks; 4 KB each` as one value. A number ends at a comment.
        Rule(rf"""^[ \t]*{_INI_KEY}[ \t]*(?P<quote>["']?)[0-9]+(?P=quote)[ \t]+(?=[#;])"""),
        # A value goes on over the lines that are indented further than its key.
        Rule(
            rf"^(?P<indent>[ \t]*){_INI_KEY}{_REST_OF_LINE}"
            + possessive(rf"\n(?P=indent)[ \t]+[^\s#;]{_REST_OF_LINE}")
        ),
        Rule(rf"^[ \t]*[^\s#;]{_REST_OF_LINE}"),
    ]
}
_TERRAFORM: States = {
    **_code_states(
        [
            _comment("#"),
            *_C_COMMENTS,
            Rule('"', enters="string"),
            Rule(r"<<(?P<flag>-?)(?P<name>[\w-]+)", Action.HEREDOC),
            _LINE_END,
        ]
    ),
    "string": [_ESCAPE, Rule(r"\$\$\{|%%\{"), Rule(r"[$%]\{", enters="braces"), _leave(r'["\n]')],
}
_CMAKE: States = {
    "code": [
        _raw(r"#?\[(?P<level>=*)\[", r"\](?P=level)\]"),
        _comment("#"),
        _long('"', '"'),
        _ESCAPE,
    ]
}

_GRAMMARS = {
    "c cpp cuda objective-c objective-c++ arduino": Grammar(_C),
    "csharp": Grammar(_CSHARP),
    "go": Grammar(_GO),
    "java": Grammar(_JAVA),
    "javascript jsx typescript tsx": Grammar(_JAVASCRIPT),
    "kotlin": Grammar(_KOTLIN),
    "swift": Grammar(_SWIFT),
    "rust": Grammar(_RUST),
    "ruby": Grammar(_RUBY, heredoc_indent=r" \t"),
    "bash": Grammar(_SHELL),
    "docker": Grammar(_DOCKER),
    "sql postgresql plpgsql": Grammar(_SQL),
    "mysql": Grammar(_MYSQL),
    "toml": Grammar(_TOML),
    "ini": Grammar(_INI),
    "css": Grammar(_CSS),
    "protobuf": Grammar(_PROTOBUF),
    "terraform": Grammar(_TERRAFORM, heredoc_indent=r" \t"),
    "cmake": Grammar(_CMAKE),
}
GRAMMARS = {name: grammar for names, grammar in _GRAMMARS.items() for name in names.split()}
# The languages in which a fix may be safe. Pygments tells YAML's scalars from its comments.
KNOWN_STRINGS = frozenset({*GRAMMARS, "yaml"})
