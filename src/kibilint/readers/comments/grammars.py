"""Where strings, here-documents and raw literals start and end, language by language.

Pygments is made for colouring, and takes a line of many such literals for a comment. A fix there
would change what a program reads. Each form here has an example in tests/readers/test_strings.py.
"""

import re

from kibilint.common.scanning import possessive
from kibilint.readers.comments.scanner import Action, Grammar, TokenRule

States = dict[str, list[TokenRule]]


def _quoted(quote: str) -> TokenRule:
    """A string with backslash escapes that ends on its line, unless a backslash continues it."""
    return TokenRule(quote + possessive(rf"[^{quote}\\\n]+|\\.") + quote)


def _long(opening: str, closing: str) -> TokenRule:
    """A string with backslash escapes that may hold line feeds."""
    return TokenRule(opening + possessive(rf"\\.|(?!{closing}).") + rf"(?:{closing}|\Z)")


def _raw(opening: str, closing: str) -> TokenRule:
    return TokenRule(rf"{opening}.*?(?:{closing}|\Z)")


def _leave(pattern: str) -> TokenRule:
    return TokenRule(pattern, Action.LEAVE)


def _comment(mark: str) -> TokenRule:
    return TokenRule(rf"{mark}[^\n]*", Action.COMMENT)


def _code_states(code: list[TokenRule]) -> States:
    """Code at the top level, and in the brackets of an interpolation such as `"${f("a")}"`."""
    return {
        "code": code,
        "braces": [*code, TokenRule(r"\{", enters="braces"), _leave(r"\}")],
        "parentheses": [*code, TokenRule(r"\(", enters="parentheses"), _leave(r"\)")],
    }


_ESCAPE = TokenRule(r"\\.")
_LINE_END = TokenRule(r"\n", Action.LINE_END)
_BLOCK_COMMENT = TokenRule(r"/\*.*?(?:\*/|\Z)", Action.COMMENT)
_NESTING_COMMENT = TokenRule(r"/\*", Action.NESTING_COMMENT)
_C_COMMENTS = [_comment("//"), _BLOCK_COMMENT]
_NESTING_COMMENTS = [_comment("//"), _NESTING_COMMENT]
_QUOTES = [_quoted('"'), _quoted("'")]
_DOLLAR_BRACE = TokenRule(r"\$\{", enters="braces")

_C: States = {
    "code": [
        *_C_COMMENTS,
        _raw(r'R"(?P<tag>[^\s()\\]{0,16})\(', r'\)(?P=tag)"'),
        TokenRule(r"\b[0-9]\w*(?:'\w+)+"),  # 1'048'576
        *_QUOTES,
        TokenRule(r"#[ \t]*include[ \t]*<[^>\n]*>"),
        TokenRule(r"#[ \t]*if[ \t]+0\b", enters="disabled"),
    ],
    "disabled": [
        TokenRule(r"^[ \t]*#[ \t]*if", enters="inner"),
        _leave(r"^[ \t]*#[ \t]*(?:el|endif)"),
    ],
    "inner": [TokenRule(r"^[ \t]*#[ \t]*if", enters="inner"), _leave(r"^[ \t]*#[ \t]*endif")],
}
_CSHARP_HOLE = [TokenRule(r"\{\{"), TokenRule(r"\{", enters="braces")]
_CSHARP: States = {
    **_code_states(
        [
            *_C_COMMENTS,
            _raw(r'\$*(?P<quotes>"{3,})', "(?P=quotes)"),
            TokenRule(r'(?:\$@|@\$)"', enters="verbatim"),
            TokenRule(r'\$"', enters="interpolated"),
            TokenRule('@"' + possessive('[^"]+|""') + '"?'),
            *_QUOTES,
        ]
    ),
    "verbatim": [TokenRule('""'), *_CSHARP_HOLE, _leave('"')],
    "interpolated": [_ESCAPE, *_CSHARP_HOLE, _leave(r'["\n]')],
}
_GO: States = {"code": [*_C_COMMENTS, _raw("`", "`"), *_QUOTES]}
_JAVA: States = {"code": [*_C_COMMENTS, _long('"""', '"""'), *_QUOTES]}
_PROTOBUF: States = {"code": [*_C_COMMENTS, *_QUOTES]}
_CSS: States = {"code": [_BLOCK_COMMENT, *_QUOTES, TokenRule(r"""url\([^"')]*\)"""), _ESCAPE]}
_RUST: States = {
    "code": [
        *_NESTING_COMMENTS,
        _raw(r'\b[bc]?r(?P<hashes>#*)"', '"(?P=hashes)'),
        _long('"', '"'),
        TokenRule(r"'\\?.'"),  # a character, and not the lifetime `'a`
    ]
}
_KOTLIN: States = {
    **_code_states(
        [
            *_NESTING_COMMENTS,
            TokenRule('"""', enters="raw"),
            TokenRule('"', enters="string"),
            _quoted("'"),
            _quoted("`"),
        ]
    ),
    "raw": [_DOLLAR_BRACE, _leave('"{3,}')],
    "string": [_ESCAPE, _DOLLAR_BRACE, _leave(r'["\n]')],
}
_SWIFT_ESCAPES = [TokenRule(r"\\\(", enters="parentheses"), _ESCAPE]
_SWIFT: States = {
    **_code_states(
        [
            *_NESTING_COMMENTS,
            _raw(r'(?P<hashes>#+)(?P<quotes>"""(?=[ \t]*\n)|"|/)', "(?P=quotes)(?P=hashes)"),
            TokenRule('"""', enters="long"),
            TokenRule('"', enters="string"),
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
    TokenRule("`", enters="template"),
    TokenRule(r"\b(?:if|while)\s*\(", enters="condition"),
    TokenRule(_JS_OPERATOR),
    TokenRule(_JS_REGEX),
    TokenRule(_JSX_START, enters="tag"),
]
_JAVASCRIPT: States = {
    **_code_states(_JS_CODE),
    "condition": [
        *_JS_CODE,
        TokenRule(r"\(", enters="parentheses"),
        _leave(rf"\)\s*(?:{_JS_REGEX})?"),
    ],
    "template": [_ESCAPE, _DOLLAR_BRACE, _leave("`")],
    "tag": [
        *_C_COMMENTS,
        _raw('"', '"'),
        _raw("'", "'"),
        TokenRule(r"\{", enters="braces"),
        _leave("/>"),
        TokenRule(">", Action.LEAVE, enters="children"),
    ],
    "children": [
        TokenRule(r"\{", enters="braces"),
        _leave("</[^>]*>"),
        TokenRule(r"<(?:[\w.]+<[^<>]*>)?", enters="tag"),
    ],
}

_RUBY_BRACKETS = {"(": ")", "[": "]", "{": "}", "<": ">"}
_RUBY_HOLE = TokenRule(r"#\{", enters="braces")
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
            TokenRule(r"^__END__$.*"),
            TokenRule(r"""\$["'`/]|(?:\bdef\s+|[.:])[/%`](?=[\s(,)])|\bclass\s*<<"""),  # names
            TokenRule(_RUBY_OPERATOR),
            TokenRule(r"\?\\?[^\w\s]"),  # the character `?"`
            TokenRule(
                r"""<<(?P<flag>[-~]?)(?P<name>\w+|(?P<q>["'`])[^\n]*?(?P=q))""", Action.HEREDOC
            ),
            _LINE_END,
            _long("'", "'"),
            *(TokenRule(quote, enters=quote) for quote in '"`/'),
            *(TokenRule(rf"%[qwis]\{each}", enters=f"plain {each}") for each in _RUBY_BRACKETS),
            *(TokenRule(rf"%[QWIrx]?\{each}", enters=each) for each in _RUBY_BRACKETS),
            _long(r"%[qwisQWIrx]?(?P<mark>[^\w\s=])", "(?P=mark)"),
        ]
    ),
    **{quote: [_ESCAPE, _RUBY_HOLE, _leave(quote)] for quote in '"`/'},
    **{
        kind + opening: [
            _ESCAPE,
            *holes,
            TokenRule(re.escape(opening), enters=kind + opening),
            _leave(re.escape(closing)),
        ]
        for opening, closing in _RUBY_BRACKETS.items()
        for kind, holes in (("plain ", []), ("", [_RUBY_HOLE]))
    },
}

# Any word may end a here-document, and any part of it may be quoted.
_SHELL_WORD = possessive(r"""[^\s;&|<>()"'`\\]|\\[^\n]|"[^"\n]*"|'[^'\n]*'""", "+")
_SHELL_HEREDOC = [
    TokenRule("<<<"),
    TokenRule(rf"<<(?P<flag>-?)[ \t]*(?P<name>{_SHELL_WORD})", Action.HEREDOC),
    _LINE_END,
]
_SHELL_EXPANSIONS = [
    TokenRule(r"\\[ \t]#|\\.|\$\$"),
    TokenRule(r"\$\(\(", enters="arithmetic"),
    TokenRule(r"\$\(", enters="parentheses"),
    TokenRule(r"\$\{", enters="parameter"),
    _long("`", "`"),
]
_SHELL_QUOTES = [_long(r"\$'", "'"), _raw("'", "'"), TokenRule('"', enters="string")]
_SHELL_CODE = [
    _comment(r"(?<![^\s;])#"),
    *_SHELL_EXPANSIONS,
    *_SHELL_QUOTES,
    TokenRule(r"\(\(", enters="arithmetic"),
    TokenRule(r"\$\[[^\]\n]*\]"),  # the old form of `$(( ))`
    # Each pattern of a `case` ends in a `)` that closes nothing.
    TokenRule(r"(?<![^\s;(])case(?=[ \t][^\n]*\sin\s)", enters="case"),
    *_SHELL_HEREDOC,
]
_SHELL: States = {
    **_code_states(_SHELL_CODE),
    "case": [*_SHELL_CODE, _leave(r"(?<![^\s;])esac\b")],
    "string": [*_SHELL_EXPANSIONS, _leave('"')],
    "parameter": [*_SHELL_EXPANSIONS, _quoted("'"), TokenRule('"', enters="string"), _leave(r"\}")],
    # `<<` is a shift here, up to the first `)` of `))`.
    "arithmetic": [
        TokenRule(r"\(", enters="sum"),
        TokenRule(r"\)", Action.LEAVE, enters="parentheses"),
    ],
    "sum": [TokenRule(r"\(", enters="sum"), _leave(r"\)")],
}
_DOCKER: States = {
    "code": [
        _comment(r"(?<!\S)#"),
        # With no `=`, the rest of the line is the value.
        TokenRule(r"^[ \t]*(?i:ENV|LABEL)[ \t]+[^\s=\\]+[ \t][^\n]*"),
        _ESCAPE,
        *_QUOTES,
        TokenRule(r"\$\(\([^\n]*?\)\)|<< +[0-9]"),  # shifts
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
    TokenRule(r"`[^`\n]*`|\[[^\]\n']*\]"),
    TokenRule(r"^[ \t]*(?i:delimiter)[ \t]+[^\s']+"),  # MySQL's `DELIMITER $$` opens no string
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
        TokenRule(r"'[^'\n]*'"),
    ]
}
_INI_KEY = r"[^\s#;=:][^\n#;=:]*[=:]"
_REST_OF_LINE = possessive(r"\\\n|[^\n]")
_INI: States = {
    "code": [
        _comment("[#;]"),
        # Many programs take `title = Disks; 4 KB each` as one value. A number ends at a comment.
        TokenRule(rf"""^[ \t]*{_INI_KEY}[ \t]*(?P<quote>["']?)[0-9]+(?P=quote)[ \t]+(?=[#;])"""),
        # A value goes on over the lines that are indented further than its key.
        TokenRule(
            rf"^(?P<indent>[ \t]*){_INI_KEY}{_REST_OF_LINE}"
            + possessive(rf"\n(?P=indent)[ \t]+[^\s#;]{_REST_OF_LINE}")
        ),
        TokenRule(rf"^[ \t]*[^\s#;]{_REST_OF_LINE}"),
    ]
}
_TERRAFORM: States = {
    **_code_states(
        [
            _comment("#"),
            *_C_COMMENTS,
            TokenRule('"', enters="string"),
            TokenRule(r"<<(?P<flag>-?)(?P<name>[\w-]+)", Action.HEREDOC),
            _LINE_END,
        ]
    ),
    "string": [
        _ESCAPE,
        TokenRule(r"\$\$\{|%%\{"),
        TokenRule(r"[$%]\{", enters="braces"),
        _leave(r'["\n]'),
    ],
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
