"""Strategies that generate files in which units stand in every kind of place."""

from textwrap import indent

from hypothesis import strategies as st

_PHRASES = [
    *(
        "4 KB (4096 bytes)",
        "64 kiB",
        "10 MB",
        "1 MB = 1024 KB",
        "512 MB",
        "5 MiB (5,000,000 bytes)",
    ),
    *(
        "3 kilo bytes",
        "96 Kbps",
        "32 KHz",
        "30mb",
        "512M of RAM",
        "4 КБ (4096 байт)",
        "10 tb",
        "8 Gb",
    ),
    *(
        "le fichier fait 4 Ko",
        "1.44 MB (1440 KiB)",
        "size in KB",
        "2^20 bytes (1 MB)",
        "1 nat = 2 Sh",
    ),
    *(
        "some words",
        "a",
        "日本",
        "e\u0301",
        "📦",
        "1024",
        "and",
        "(",
        ")",
        ",",
        ".",
        "16",
        "kiB",
        "Mhz",
        "gb",
    ),
]
phrase = st.sampled_from(_PHRASES)
words = st.lists(phrase, min_size=1, max_size=4).map(" ".join)


def _filled(*templates, filling=words):
    return st.builds(str.format, st.sampled_from(templates), filling, filling)


def _joined(blocks, *joints):
    parts = st.lists(st.tuples(blocks, st.sampled_from(joints)), min_size=1, max_size=5)
    return parts.map(lambda pairs: "".join(block + joint for block, joint in pairs).rstrip("\n"))


def _nested(inner, *openings):
    """Put blocks under an opening, such as a bullet; each comes with the margin of its body."""

    def nest(opening, body):
        head, margin = opening
        body = indent(body, margin, lambda line: bool(line.strip()) or ">" in margin)
        return head + (body if head.endswith("\n") else body[len(margin) :])

    return st.builds(nest, st.sampled_from(openings), inner)


_markdown_text = words | _filled(
    "**{}** {}",
    "`{}` {}",
    "[{}](u) {}",
    "{}\n{}",
    "_{}_ {}",
    "{}&nbsp;{}",
    "<b>{}</b> {}",
    "[{}] {}",
    "${}$ {}",
)
_markdown_block = _markdown_text | _filled(
    *(
        "# {}",
        "{}\n===",
        "```\n{}\n\n{}\n```",
        "~~~\n{}",
        "```{{note}}\n{}\n\n{}\n```",
        "    {}",
        "---",
        "```",
    ),
    *(
        "| {} | b |\n|---|---|\n| 4096 | {} |",
        "<div>\n{}\n</div>",
        "<pre>\n{}\n\n{}\n</pre>",
        "<!-- {}\n\n{} -->",
    ),
    *(
        "$$\n{}\n\n{}\n$$",
        "[{}]: u",
        ":::{{note}}\n{}\n\n{}\n:::",
        ":::tip\n{}\n:::",
        "<!-- kibilint: ignore -->",
    ),
    filling=_markdown_text,
)
markdown = st.recursive(
    _markdown_block,
    lambda inner: (
        _joined(inner, "\n\n", "\n\n", "\n")
        | _nested(
            inner,
            ("- ", "  "),
            ("1. ", "   "),
            ("> ", "> "),
            ("!!! note\n", "    "),
            ("[^n]: ", "    "),
        )
    ),
    max_leaves=12,
).map(lambda text: text + "\n")


def _grid(first, second):
    left, right = first.ljust(len(first) + 1), second
    border = f"+{'-' * (len(left) + 1)}+{'-' * (len(right) + 2)}+"
    return f"{border}\n| {left}| {right} |\n{border}\n| {'x'.ljust(len(border) - 3)}|\n{border}"


def _simple(first, second):
    border = f"{'=' * len(first)}  ====="
    return f"{border}\n{first}  {second}\n\n{'x'.ljust(len(first))}  y\n{border}"


_ascii = words.filter(str.isascii)
_rst_text = words | _filled(
    "**{}** {}",
    "``{}`` {}",
    "`{} <u>`_ {}",
    "{}\n{}",
    ":ref:`{} <t>` {}",
    "`{}`_ {}",
    "{} [#]_ [1]_ [A]_ |a| a_ b__ _`c` {}",
)
_rst_block = (
    _rst_text
    | _filled(
        "{}::\n\n    {}",
        "::\n\n> {}",
        ">>> {}\n{}",
        ".. {}",
        ".. [1] {}",
        ".. |a| replace:: {}",
        ".. _a: {}",
        "-a  {}\n--b=c  {}",
        "{}\n  {}",
        "| {}\n| {}",
        ".. kibilint: ignore",
        "filler " * 50,
    )
    | _ascii.map(lambda title: f"{title}\n{'=' * len(title)}")
    | st.builds(_grid, _ascii, _ascii)
    | st.builds(_simple, _ascii, _ascii)
)
rst = st.recursive(
    _rst_block,
    lambda inner: (
        _joined(inner, "\n\n", "\n\n", "\n\n", "\n")
        | _nested(
            inner,
            *(
                ("- ", "  "),
                ("#. ", "   "),
                (":param x: ", "    "),
                (".. note::\n\n", "   "),
                ("quoted\n\n", "  "),
            ),
            *(
                (".. class:: A\n   :noindex:\n\n", "   "),
                (".. code-block:: text\n\n", "   "),
                ("text::\n\n", "  "),
            ),
        )
    ),
    max_leaves=12,
).map(lambda text: text + "\n")

_python_line = _filled(
    *(
        "# {}",
        "x = 1024 * 1024  # {}",
        '"""{}\n\n{}\n"""',
        'print("{}")',
        'x = {{"{}": "{}"}}',
        "UNIT = 2**20",
    ),
    *(
        'log.info("%d MB {}", n / UNIT)',
        'y = f"{{n / 1024:.1f}} KB {}"',
        "n /= 1024",
        'raise E("{}"\n  "{}")',
    ),
    *(
        "x = (1,  # {}\n  4096)",
        'assert x == "{}", "{}"',
        'print(n, "{}")',
        "s = '''\ndef a(): # {}\n'''",
        "if n: x = 2; y = '{}'",
    ),
    *(
        'for u in ("B", "KB", "MB"):\n    n /= 1024\n    print(n, u)',
        "x = 1 + \\\n  2  # kibilint: ignore",
        "y = f'{{x[\"#\"]}}{}'",
    ),
).map(lambda line: line + "\npass" * line.startswith("#"))
python = st.recursive(
    _python_line,
    lambda inner: (
        _joined(inner, "\n", "\n\n")
        | _nested(
            inner,
            *(
                (f"{header}\n", "    ")
                for header in (
                    "def f(n, k=1024):",
                    "class A:",
                    "if n > 4096:",
                    "for n in x:",
                    "with a as b:",
                )
            ),
        )
    ),
    max_leaves=12,
).map(lambda text: text + "\n")

DOCUMENTS = {"x.md": markdown, "x.mdx": markdown, "x.rst": rst, "x.py": python}

# Documents in which the same few names are headings, labels, targets and the links to them.
_NAMES = ["the 64 kiB limit", "a 30mb file", "32 KHz or 96 Kbps"]
_name = st.sampled_from(_NAMES)


def _with_name(*templates):
    def fill(template, name):
        anchor = name.lower().replace(" ", "-")
        return template.format(name, anchor=anchor, wrapped=name.replace(" ", "\n", 1))

    return st.builds(fill, st.sampled_from(templates), _name)


def _page(blocks):
    return st.lists(blocks, min_size=2, max_size=8).map(lambda each: "\n\n".join(each) + "\n")


_markdown_links = _with_name(
    *("## {}", "{}\n---", "See [{}].", "[{wrapped}][]", "[it][{}]", "![{}]", "[{}](u)"),
    *("[{}]: u", "[{wrapped}]: u", "[x](#{anchor})", "[x](#{anchor}-1)", "`[x](#{anchor})`"),
    *("[up]: #{anchor}", "[up]", 'See <a href="#{anchor}">{}</a>.'),
    "| {0} | b |\n|---|---|\n| [x](#{anchor}) | [{0}] |",
)
_rst_links = (
    _with_name(
        *("See `{}`_.", "See `{wrapped}`_.", "`{} <https://example.org/>`_", "`it <{}_>`_"),
        *("`{} <https://example.org/>`__", "It is _`{}`.", ".. _{}: https://example.org/"),
        *("Mind {}.", "``{}``"),
    )
    | _name.map(lambda name: _grid(f"`{name}`_", name))
    | _name.map(lambda name: _simple(name, f"`{name}`_"))
)
LINKED = {
    "x.md": _page(
        _markdown_links | _nested(_markdown_links, ("- ", "  "), ("1. ", "   "), ("> ", "> "))
    ),
    "x.rst": _page(
        _rst_links
        | _name.map(lambda title: f"{title}\n{'=' * len(title)}")
        | _nested(_rst_links, ("- ", "  "), (".. note::\n\n", "   "))
    ),
}

_SCRAPS = [
    *_PHRASES,
    *"\n\n\n\t  \"'`*_#\\{}[]()<>|$:=+-%/&;!\f\0\U000f0000\udc80",
    '"""',
    "f'",
    "```",
    ".. ",
    "::",
    "def ",
    "kibilint: ",
    "ignore",
    "&#983040;",
]
_scraps = st.lists(st.sampled_from(_SCRAPS), max_size=30).map("".join)


@st.composite
def damaged(draw, documents):
    """A document with a stretch of it replaced by scraps of syntax."""
    text = draw(documents)
    start = draw(st.integers(0, len(text)))
    return text[:start] + draw(_scraps) + text[start + draw(st.integers(0, 20)) :]
