"""Checks fixes to generated AsciiDoc, Quarto and R Markdown against Asciidoctor and Pandoc.

usage: python benchmarks/markup_oracles.py [--kibilint PATH] [--seed N] [--count N] [--keep FOLDER]

After `--fix`, a document must render as it did, but for the units in its plain text. After
`--unsafe-fixes`, it must have as many live links within the file. This needs `pandoc`, and `ruby`
with Asciidoctor. knitr is not run: its rule for the start and end of a chunk is imitated here.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from difflib import unified_diff
from html.parser import HTMLParser
from pathlib import Path
from typing import Any, NamedTuple

SIZES = ["64 kiB", "8 KB (8192 bytes)", "16 MB (16,777,216 bytes)", "32 kiB"]
UNIT = re.compile(r"\b[kKM]i?B\b")

# In a template, § is a size, ¶ is a line of text, ◊ is a block, and ¤ is a number of its own.
ASCIIDOC_TEXT = [
    *["A slab is § long."] * 12,
    *r"""A *§* slab and a _§_ page.
Run `slab §` for a § slab.
Run ``slab §``s now.
Run `+slab §+` now.
Run `a`b § c` now.
The `'90s had `slab §` and § pages.
A "`slab of §`" and `size §` too.
A +slab §+ page.
A ++slab §++ page.
A ++ slab § ++ page.
A +++<b>§</b>+++ page.
A +++ slab § +++ page.
A $$slab §$$ page.
A pass:[slab §] page.
A pass:q,a[slab [1\] §] page.
Apass:[slab §] page.
A stem:[x = §] and latexmath:[y = §] page.
Press kbd:[§] or btn:[Use §] or menu:Size[Slab > §].
Choose "Size > § slab" now.
See https://example.org/a[the § page] for § slabs.
See https://example.org/slab-64kiB now.
See <https://example.org/?size=64kiB> now.
See link:slab.html[§,title=A § page] now.
See link:++a § b.html++[this] now.
See image:slab of §.png[A slab] now.
See image:slab.png[A § slab] now.
See xref:slab of §.adoc[this] now.
Write to 64kiB@example.org now.
A note.footnote:[It is § or `size §` long.]
A [.size]#slab of §# page.
A [x-]`slab §` and [x-]+page §+ too.
A ((slab of §)) and (((page, §))) term.
An [[a¤,§ slab]] anchor.
A {set:size:§} value and {counter:n} more.
C++ has § slabs, and so has C++ now.
A tick ` and a § slab.
A bracket ] and a § slab [.
A slab is § long. +""".split("\n"),
    "Run `slab\n§` now.",
    "Run `slab\n[a] b::\n§` now.",
    "Run `slab\n// a comment\n§` now.",
    "Run `slab\n- §` now.",
    "A pass:[slab\n* §] page.",
    "A +slab\n:a: b\n§+ page.",
]
ASCIIDOC_STYLES = """[source] [source,sh] [,sh] [listing] [literal] [pass] [stem] [verse] [quote]
[NOTE] [normal] [comment] [source%nowrap] [#id¤.role] [.role] [%hardbreaks] [subs=none]
["source","sh"] [style=source] [plantuml] [[id¤]] [horizontal]""".split()
ASCIIDOC_BLOCKS = [
    *["¶"] * 10,
    *(f"{style}\n◊" for style in ASCIIDOC_STYLES),
    *(f"{mark}\n◊\n\n◊\n{mark}" for mark in "==== ===== **** ____ -- ---- .... ++++ ////".split()),
    *[
        "¶\n¶",
        "¶\n◊",
        " ¶",
        "\t¶",
        " ¶\n¶",
        " ¶\n◊",
        "NOTE: ¶",
        "> ¶\n>\n>  ¶",
        "> ```\n> ¶\n> ```",
    ],
    *[".A § title\n◊", "[source]\n.Title\n¶", "[source]\n\n¶", "[source]\n// note\n¶", "// ¶\n◊"],
    *["[source]\n¶\n◊", "[literal]\n¶\n+\n¶", "[source]\n¶\n====\n¶\n====", "[source]\n.¶"],
    *["```sh\n¶\n```", "````\n¶\n````", "~~~~\n¶\n~~~~", "-----\n¶\n----\n¶\n-----", "'''", "---"],
    *["* ¶\n* ¶", ". ¶\n.. ¶", "* ¶\n+\n◊\n* ¶", "* ¶\n\n  ¶", "* ¶\n  ¶", "- ¶\n◊", "1. ¶\n\n◊"],
    *[" * ¶", " 1. ¶\n ¶", "* ¶\n+\n  ¶\n  - ¶", "<1> ¶", " <1> ¶", "* [x] ¶", "a. ¶\nb. ¶"],
    *["Slab:: ¶", "Slab::\n  ¶", "Slab::\n\n  ¶", "Slab::\n+\n◊", " std:: ¶", "A § slab;; ¶"],
    *[":size¤: §\n\nRun `{size¤}` now.", ":long: a \\\n¶", "image::slab of §.png[A § slab]"],
    *["ifdef::x[]\n◊\nendif::[]", "ifndef::x[]\n◊\nendif::[]", "ifndef::x[ ¶]"],
    *[
        "ifndef::x[[source]]\n¶",
        "ifdef::x[]\n----\nendif::[]\n◊",
        "[source]\nifndef::x[]\n¶\nendif::[]",
    ],
    *["|===\n|A |B\n\n|¶ |¶\n|===", "|===\n|¶\n|¶\n|===", "|===\n2+|¶\n|¶ .2+|¶\n|¶\n|==="],
    *(f"|===\n|¶ {style}|¶\n|===" for style in "a l m e 2*m ^.>l 2+^m .2+l".split()),
    *(f'[cols="{cols}"]\n|===\n|¶ |¶\n|===' for cols in ["1,1", "1l,1m", "2*a", "m,d"]),
    *["|===\na|\n◊\n|¶\n|===", "|===\nl|a \\| ¶\n|¶\n|===", "|===\n|a\nm|¶\n\n¶\n|==="],
    *[",===\nslab,§\n,===", ":===\nslab:§\n:===", "[format=csv]\n|===\nslab,§\n|==="],
    *[
        "|===\na|\n!===\nl!¶ !¶\n!===\n|===",
        "|===\nm|a\n// b | c\n¶\n|===",
        "|===\n|`a | §` b\n|===",
    ],
    *["Install\n-------\n\n◊", "Install\n~~~~~~\n◊", "Usage\n=====\n\n◊", "Slab\n----\n¶\n----"],
    *["== Usage\n◊", "== A § slab", "## A § slab", "[discrete]\nUsage\n-----\n\n◊"],
]
ASCIIDOC_HEADINGS = ["== {title}", "== {title} ==", "## {title}", "{title}\n{dashes}"]
ASCIIDOC_LINKS = ["<<{id}>>", "<<{id},this>>", "xref:{id}[]", "<<{title}>>", "link:#{id}[this]"]
ASCIIDOC_LINKS += ["xref:{title}[this]", "<<#{id}>>", "<<{wrapped}>>", "xref:#{id}[this]"]

QUARTO_TEXT = [
    *["A slab is § long."] * 10,
    *r"""A **§** slab and a *§* page.
Run `slab §` for a § slab.
Run `` a`b § `` now.
It is `r size("§")` or `{python} size("§")` long.
A `<b>§</b>`{=html} page.
A $x = §$ page.
A $$x = § $$ page.
A \texttt{slab §} page.
A \texttt {slab §} page.
A \verb|slab §| page.
A \textbf{a \emph{b \texttt{c §}}} page.
A \href{slab.html}{§} page.
A \parbox[t]{3cm} {slab §} page.
A {\tt slab §} page.
A \hspace 64kiB page.
See [the § page](https://example.org/64kiB "A § page") now.
See [this](slab of §.html) now.
See <https://example.org/64kiB> now.
See ![A § slab](slab.png){fig-alt="A § slab"} now.
A [slab of §]{.size title="A § slab"} page.
A `slab`{title="A § slab"} page.
A note.^[It is § or `size §` long.]
As [@knuth, § slabs] says.
A {{< var slab size="§" >}} page.
A <code>slab §</code> and <span title="§">page</span>.
A tick ` and a § slab.
It costs $5 for § and $6 for more.""".split("\n"),
    "Run `slab\n§` now.",
    "Run `slab\n# §` now.",
    "Run `slab\n> §` now.",
    "Run `slab\n- §` now.",
    "A $x\n= §$ page.",
]
QUARTO_CHUNKS = ["{r}", "{r a¤, echo=FALSE}", "{python}", "{verbatim}", "{cat}", "{=latex}"]
QUARTO_CHUNKS += ["{=html}", "{.sh}", "{mermaid}", "{{r}}", "{asis}", "{theorem}", "{note}", ""]
QUARTO_BLOCKS = [
    *["¶"] * 10,
    *(f"```{chunk}\nslab size §\n```" for chunk in QUARTO_CHUNKS),
    *["¶\n¶", "¶\n◊", "    ¶", "\t¶", "~~~\n¶\n~~~", "````\n```{r}\n¶\n```\n````", "<!-- ¶ -->"],
    *["```{r}\n#| fig-cap: A § slab\nplot(1)\n```", "- a\n\n    ```{r}\n    slab size §\n    ```"],
    *["- ¶\n- ¶", "1. ¶\n\n    ¶", "- ¶\n\n      ¶", "a. ¶\n\n       ¶", "(@) ¶\n\n        ¶"],
    *["> ¶\n>\n>     ¶", "> ◊", "| ¶\n|     ¶", "Slab\n:   ¶\n\n        ¶", "Slab\n\n:     ¶"],
    *["a)     ¶", "#.     ¶", "Slab\n~   ```\n    ¶\n    ```", "A[^n¤].\n\n[^n¤]: ¶\n\n        ¶"],
    *[
        "::: {.callout-note}\n◊\n:::",
        '::: {.callout-tip title="A § slab"}\n◊\n:::',
        "::: a\n    ¶\n:::",
    ],
    *["<div>\n◊\n</div>", "<pre>\n¶\n\n¶\n</pre>", "<div>\n```\n¶\n```\n</div>", "$$\nx = §\n$$"],
    *["\\begin{verbatim}\n¶\n\n¶\n\\end{verbatim}", "\\begin {center}\n¶\n\\end {center}"],
    *["\\begin{itemize}\n\\begin{itemize}\n\\item a\n\\end{itemize}\n\\item ¶\n\\end{itemize}"],
    *["\\newcommand{\\slab}{§}", "\\def\\slab{§}", "\\section{A § slab}", "\\caption\n{A § slab}"],
    *["---\ntitle: A § slab\n---", "---\nslab:\n\n  size: §\n...", "## A § slab", "## Slab\n◊"],
    *['## Slab {title="A § slab"}', "| A | B |\n|---|---|\n| § | `a | §` |", "A | B\n--|--\n§ | §"],
]
QUARTO_HEADINGS = ["## {title}", "## {title} ##", "{title}\n{dashes}", "## {title} {{.unnumbered}}"]
QUARTO_LINKS = ["[this](#{id})", "[{title}]", "[{title}][]", "[this][{title}]", "[{wrapped}]"]
QUARTO_LINKS += ['<a href="#{id}">this</a>', "[this][to{id}]\n\n[to{id}]: #{id}\n\nIt"]
TITLES = ["The § limit", "§", "2.1 Slabs of §", "Slabs & pages of §", "A *§* slab", "`mmap` -- §"]
TITLES += ["Größe: §", "The {product} § limit", "Slabs (C) of § each"]


class Generator:
    """Makes documents of one format."""

    def __init__(self, seed: str, *, is_asciidoc: bool) -> None:
        self._random = random.Random(seed)
        self._is_asciidoc = is_asciidoc

    def document(self) -> str:
        blocks = [self._block(0) for _ in range(self._random.randint(2, 5))]
        if self._random.random() < 0.4:
            blocks.insert(self._random.randint(0, len(blocks)), self._linked_heading())
        return "\n\n".join(blocks) + "\n"

    def _block(self, depth: int) -> str:
        if not self._is_asciidoc and self._random.random() < 0.15:
            return self._drawn_table()
        blocks = ASCIIDOC_BLOCKS if self._is_asciidoc else QUARTO_BLOCKS
        return self._fill(self._random.choice(blocks) if depth < 3 else "¶", depth)

    def _fill(self, template: str, depth: int = 0) -> str:
        choose = self._random.choice
        texts = ASCIIDOC_TEXT if self._is_asciidoc else QUARTO_TEXT
        number = str(self._random.randrange(10**6))
        fillers: dict[str, Callable[[], str]] = {
            "§": lambda: choose(SIZES),
            "¶": lambda: self._fill(choose(texts)),
            "◊": lambda: self._block(depth + 1),
            "¤": lambda: number,
        }
        return re.sub("[§¶◊¤]", lambda place: fillers[place[0]](), template)

    def _linked_heading(self) -> str:
        choose = self._random.choice
        title = self._fill(choose(TITLES))
        if self._is_asciidoc:
            words = re.sub(r"[^\w .-]", "", title.replace("(C)", "").lower())
            anchor = "_" + re.sub("[ .-]+", "_", words)
            heading, link = choose(ASCIIDOC_HEADINGS), choose(ASCIIDOC_LINKS)
        else:
            words = re.sub(r"[^\w .-]|--", "", title.lower())
            anchor = re.sub(r"^[\W\d]+", "", "-".join(words.split()))
            heading, link = choose(QUARTO_HEADINGS), choose(QUARTO_LINKS)
        wrapped = "\n".join(title.rsplit(" ", 1))
        values = {"title": title, "id": anchor, "dashes": "-" * len(title), "wrapped": wrapped}
        return f"{heading}\n\nSee {link} now.".format(**values)

    def _drawn_table(self) -> str:
        choose = self._random.choice
        cells = ["§", "§", "a § slab", "`§`", "small", "    §"]
        count, spare = choose([1, 2, 2, 3]), choose([0, 0, 1, 3])
        rows = [[self._fill(choose(cells)) for _ in range(count)] for _ in range(3)]
        widths = [max(map(len, column)) + spare for column in zip(*rows, strict=True)]
        padded = [list(map(choose([str.ljust, str.ljust, str.rjust]), row, widths)) for row in rows]
        head, first, second = (" ".join(row).rstrip() for row in padded)
        dashes = " ".join("-" * width for width in widths)
        across = "-" * len(dashes)
        top, middle, bottom = (f"| {' | '.join(row)} |" for row in padded)
        border = "+" + "".join("-" * (width + 2) + "+" for width in widths)
        double = border.replace("-", "=")
        spanning = "| " + rows[1][0].ljust(len(border) - 4) + " |"
        lines = choose(
            [
                [top, border.replace("+", "|"), middle, bottom],
                [border, top, double, middle, border, bottom, border],
                [border, top, double.replace("=+", ":+"), middle, bottom, border],
                [border.replace("-+", ":+"), top, border, spanning, border],
                [head, dashes, first, second],
                [dashes, first, second, dashes],
                [across, head, dashes, first, "", second, across],
                [dashes, first, "", second, across],
            ]
        )
        margin = choose(["", "", "", "  ", "> "])
        return "\n".join(margin + line for line in lines) + choose(["", "", "\n\n: A caption"])


class Rendering(NamedTuple):
    fixed_parts: list[str]  # everything but the units of plain text
    live_links: int


# Passthroughs leave no trace in HTML, so they are noted as Asciidoctor takes them out.
RUBY = """
require 'asciidoctor'
require 'json'
Asciidoctor::LoggerManager.logger = Asciidoctor::NullLogger.new
Asciidoctor::AbstractNode.prepend(Module.new do
  def extract_passthroughs(text)
    super.tap { $passed.concat(@passthroughs.map { |each| each[:text] }) }
  end
end)
class Marking < Asciidoctor::Converter.for('html5')
  register_for 'html5'
  def convert_pass(node) = "<pre>#{node.content}</pre>"
  def convert_stem(node) = "<pre>#{node.content}</pre>"
end
STDIN.each_line do |line|
  $passed = []
  html = Asciidoctor.convert(JSON.parse(line), attributes: 'experimental showtitle')
  puts JSON.generate([html, $passed])
end
"""
LUA = """
for line in io.lines() do
  local text = pandoc.json.decode(line)
  local _, is_read, document = pandoc.log.silence(function()
    return pcall(pandoc.read, text, 'markdown')
  end)
  print(is_read and pandoc.write(document, 'json') or 'null')
end
"""
CHUNK_START = re.compile(r"([\t >]*```+)\s*\{(\w+)(?: *[ ,].*)?\}\s*")
CHUNK_END = re.compile(r"[\t >]*```+\s*")


class Page(HTMLParser):
    """The HTML that Asciidoctor wrote."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.parts: list[str] = []
        self.ids: set[str] = set()
        self.targets: list[str] = []
        self._open_code = 0
        self.feed(html)
        self.close()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._open_code += tag in ("pre", "code", "kbd")
        values = {name: value or "" for name, value in attrs}
        self.parts.append(f"<{tag} {values}>")
        self.ids.add(values.get("id", ""))
        if values.get("href", "").startswith("#"):
            self.targets.append(values["href"][1:])

    def handle_endtag(self, tag: str) -> None:
        self._open_code = max(self._open_code - (tag in ("pre", "code", "kbd")), 0)
        self.parts.append(f"</{tag}>")

    def handle_data(self, data: str) -> None:
        self.parts.append(data if self._open_code else UNIT.sub("unit", data))


def converted(command: list[str], texts: list[str]) -> list[Any]:
    lines = "".join(json.dumps(text) + "\n" for text in texts)
    done = subprocess.run(command, input=lines, stdout=subprocess.PIPE, text=True, check=True)
    return [json.loads(line) for line in done.stdout.split("\n") if line]


def by_asciidoctor(texts: list[str]) -> Iterator[Rendering]:
    for html, passed in converted(["ruby", "-Eutf-8", "-e", RUBY], texts):
        page = Page(html)
        yield Rendering(page.parts + passed, sum(each in page.ids for each in page.targets))


def knitted(text: str) -> str:
    """The text, with each chunk as the code block or the division that knitr would leave."""
    lines, is_prose = [], False
    for line in text.split("\n"):
        if start := CHUNK_START.fullmatch(line):
            is_prose = start[2] in ("asis", "theorem")
            line = start[1].replace("`", ":" if is_prose else "`") + start[2]
        elif is_prose and CHUNK_END.fullmatch(line):
            line, is_prose = line.replace("`", ":"), False
        lines.append(line)
    return "\n".join(lines)


def nodes_in(tree: Any) -> Iterator[tuple[str, Any]]:
    """Each node's type and content, and each plain value, in the order of Pandoc's JSON."""
    if isinstance(tree, dict) and "t" in tree:
        yield tree["t"], tree.get("c")
        # The text of a citation is its source, and a column's width follows the drawing.
        if tree["t"] not in ("Str", "ColWidth", "ColWidthDefault"):
            yield from nodes_in(tree.get("c"))
    elif isinstance(tree, dict | list):
        for child in tree.values() if isinstance(tree, dict) else tree:
            yield from nodes_in(child)
        yield "end", None
    elif tree is not None:
        yield repr(tree), None


def by_pandoc(texts: list[str]) -> Iterator[Rendering]:
    for tree in converted(["pandoc", "lua", "-e", LUA], list(map(knitted, texts))):
        parts, ids, targets = [], set(), []
        for kind, content in nodes_in(tree):
            if kind == "Header":
                ids.add(content[1][0])
            elif kind == "Link" and content[2][0].startswith("#"):
                targets.append(content[2][0][1:])
            elif kind == "RawInline":
                targets += re.findall(r'href="#([^"]*)"', content[1])
            parts.append(UNIT.sub("unit", content) if kind == "Str" else kind)
        parts = [part.replace("ColWidthDefault", "ColWidth") for part in parts]
        yield Rendering(parts, sum(each in ids for each in targets))


def fixed(kibilint: str, folder: Path, documents: dict[str, str], *flags: str) -> list[str]:
    folder.mkdir(parents=True)
    for name, text in documents.items():
        (folder / name).write_text(text, encoding="utf-8")
    command = [kibilint, "--isolated", "--no-cache", "--no-cross-file", *flags, *documents]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    texts = [(folder / name).read_text(encoding="utf-8") for name in documents]
    # A run that fixes nothing would pass every check.
    if done.returncode > 1 or texts == list(documents.values()):
        sys.exit(f"kibilint failed, or fixed nothing:\n{done.stderr}")
    return texts


def show(name: str, fault: str, before: str, after: str, old: Rendering, new: Rendering) -> None:
    print(f"{name}: {fault}")
    pairs = zip(old.fixed_parts, new.fixed_parts, strict=False)
    if first := next((pair for pair in pairs if pair[0] != pair[1]), None):
        print(f"  {first[0][:200]!r} became {first[1][:200]!r}")
    for line in list(unified_diff(before.split("\n"), after.split("\n"), lineterm=""))[2:]:
        print(f"    {line}")


def check(options: argparse.Namespace, folder: Path, *, is_asciidoc: bool) -> int:
    """Print the faults in one format, and return their number."""
    suffixes = ["adoc"] if is_asciidoc else ["qmd", "Rmd"]
    documents = {}
    for index in range(options.count):
        generator = Generator(f"{options.seed} {index}", is_asciidoc=is_asciidoc)
        documents[f"{index}.{suffixes[index % len(suffixes)]}"] = generator.document()
    safe = fixed(options.kibilint, folder / "safe", documents, "--fix")
    unsafe = fixed(options.kibilint, folder / "unsafe", documents, "--fix", "--unsafe-fixes")
    texts = [*documents.values(), *safe, *unsafe]
    distinct = list(dict.fromkeys(texts))
    render = by_asciidoctor if is_asciidoc else by_pandoc
    renderings = dict(zip(distinct, render(distinct), strict=True))
    edited = changed = linked = broken = 0
    for (name, text), safe_text, unsafe_text in zip(documents.items(), safe, unsafe, strict=True):
        old, new, bold = (renderings[each] for each in (text, safe_text, unsafe_text))
        edited += safe_text != text
        linked += old.live_links > 0
        if old != new:
            changed += 1
            show(name, "a safe fix changed more than plain text", text, safe_text, old, new)
        if bold.live_links < old.live_links:
            broken += 1
            show(name, "an unsafe fix broke a link", text, unsafe_text, old, old)
    print(
        f"{folder.name}: {len(documents)} documents; --fix edited {edited} and harmed {changed}; "
        f"{linked} have live links, and --unsafe-fixes broke one in {broken}"
    )
    return changed + broken


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kibilint", default="kibilint", help="the program to check")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=400, help="documents of each format")
    parser.add_argument("--keep", type=Path, help="a new folder to leave the fixed documents in")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.keep or Path(temporary)
        faults = check(options, folder / "AsciiDoc", is_asciidoc=True)
        faults += check(options, folder / "Quarto", is_asciidoc=False)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
