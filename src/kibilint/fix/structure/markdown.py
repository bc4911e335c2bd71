"""The parts of a Markdown document, with each `#anchor` link resolved to its heading."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from html.parser import HTMLParser
from typing import Any
from urllib.parse import unquote

from markdown_it.token import Token

from kibilint.fix.structure.anchors import may_lead_to
from kibilint.fix.structure.parts import WORDS, Part, code_block, joined
from kibilint.readers.markdown.blocks import blocks
from kibilint.readers.markdown.dialects import parser
from kibilint.readers.markdown.html import CODE_TAGS
from kibilint.readers.sphinx import role_text

_HEADING_TAG = re.compile("h[1-6]")
_OWN_ID = re.compile(r"\{:? *#([^\s{}]+)")  # `## Limits {#limits}`
_ROLE_TARGET = re.compile(r"<[^<>]*>\Z")
_LINK = "a link"


def _github_anchor(title: str) -> str:
    """GitHub keeps combining marks, and so the selector that follows an emoji such as ⚠️."""
    kept = (each for each in title.lower() if each in "- " or _is_in_word(each))
    return "".join(kept).replace(" ", "-")


def _is_in_word(character: str) -> bool:
    return character.isalnum() or character == "_" or unicodedata.category(character)[0] == "M"


def _mkdocs_anchor(title: str) -> str:
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
    return re.sub(r"[-\s]+", "-", re.sub(r"[^\w\s-]", "", plain).strip().lower())


def _jupyter_anchor(title: str) -> str:
    return title.replace(" ", "-")


# How each renderer makes an anchor of a heading, and what it puts before the number of a repeat.
_ANCHOR_STYLES: tuple[tuple[Callable[[str], str], str], ...] = (
    (_github_anchor, "-"),
    (_mkdocs_anchor, "_"),
    (_jupyter_anchor, "-"),
)


def parts(text: str, *, is_mdx: bool = False) -> list[Part]:
    return Outline([text], is_mdx=is_mdx).parts()


class Outline(HTMLParser):
    """Markdown texts that make one page. The HTML in them goes through the base class."""

    def __init__(self, texts: Sequence[str], *, is_mdx: bool = False) -> None:
        super().__init__()
        self.addresses: list[str] = []  # of the links and their definitions
        self._parts: list[Part] = []
        self._titles: list[str] = []
        self._own_ids: set[str] = set()
        self._in_heading = False
        self._open_code = 0
        for text in texts:
            self._add_text(text, is_mdx)

    def parts(self) -> list[Part]:
        anchors = self.anchors()

        def resolved(part: Part) -> Part:
            is_local = part.kind == _LINK and part.value.startswith("#")
            if is_local and (place := anchors.get(unquote(part.value[1:]))):
                return Part(_LINK, f"heading {place[1]}")
            if is_local and (anchor := unquote(part.value[1:])) not in self._own_ids:
                # Such a link cannot be updated for certain, so its headings must stay as they are.
                titles = [title for title in self._titles if may_lead_to(anchor, title)]
                return Part(_LINK, f"{part.value} {titles}")
            return part

        return joined(map(resolved, self._parts))

    def anchors(self) -> dict[str, tuple[int, int]]:
        """Each anchor that is made from a heading, with the index of its style and its heading."""
        anchors: dict[str, tuple[int, int]] = {}
        for style in range(len(_ANCHOR_STYLES)):
            for heading, anchor in enumerate(self.anchors_in(style)):
                if anchor not in self._own_ids:
                    anchors.setdefault(anchor, (style, heading))
        return anchors

    def anchors_in(self, style: int) -> Iterator[str]:
        """The anchor of each heading, as one renderer makes it."""
        anchor_of, separator = _ANCHOR_STYLES[style]
        seen: Counter[str] = Counter()
        for title in self._titles:
            anchor = anchor_of(title.strip())
            yield f"{anchor}{separator}{seen[anchor]}" if seen[anchor] else anchor
            seen[anchor] += 1

    def _add_text(self, text: str, is_mdx: bool) -> None:
        env: dict[str, Any] = {}
        # Every definition must be known before the first link is parsed.
        for token in list(blocks(text, env, is_mdx=is_mdx)):
            if token.type == "inline":
                children: list[Token] = []
                markdown = parser(is_mdx=is_mdx)
                markdown.inline.parse(token.content, markdown, env, children)
                self._add_inline(children)
                self._open_code = 0
            elif token.type == "html_block":
                self._add_html(token.content)
                self._open_code = 0
            elif token.type in ("fence", "code_block"):
                self._parts.append(Part("a code block's options", token.info))
                self._parts += code_block(token.content, token.meta.get("language", ""))
            else:
                self._note_heading(token.tag, is_opening=token.nesting > 0)
                self._add_markup(token)
        for label, definition in env.get("references", {}).items():
            self._parts.append(Part("a link's label", label))
            self._add_link(definition["href"])

    def _add_inline(self, tokens: Sequence[Token]) -> None:
        for token in tokens:
            if token.type in ("text", "text_special"):
                self.handle_data(token.content)
            elif token.type == "html_inline":
                self._add_html(token.content)
            elif token.type in ("link_open", "image"):
                self._add_link(str(token.attrs.get("href") or token.attrs.get("src") or ""))
                self._parts.append(Part("a link's title", str(token.attrs.get("title"))))
                self._add_inline(token.children or ())
            elif token.type == "code_inline":
                self._parts.append(Part("a code span", token.content))
                self._add_to_title(token.content)
            elif token.type == "myst_role" and not role_text(token.meta["name"], token.content)[1]:
                target = "".join(_ROLE_TARGET.findall(token.content))
                self._parts.append(Part("a reference", token.meta["name"] + target))
            else:
                self._own_ids.update(_OWN_ID.findall(token.content))
                self._add_markup(token)

    def _add_markup(self, token: Token) -> None:
        kind = "a footnote" if token.type.startswith("footnote") else "the markup"
        label = token.meta.get("label")
        self._parts.append(Part(kind, repr((token.type, token.tag, token.content, label))))

    def _add_link(self, address: str) -> None:
        self.addresses.append(address)
        self._parts += [Part(_LINK, address), Part("the markup", "end of address")]

    def _add_html(self, html: str) -> None:
        # The base class fails an assertion on an unknown marked section, such as `<![x]>`.
        self.feed(html.replace("<![", "<! ["))
        self.close()
        self.reset()

    def _note_heading(self, tag: str, *, is_opening: bool) -> None:
        if _HEADING_TAG.fullmatch(tag):
            self._in_heading = is_opening
            if is_opening:
                self._titles.append("")

    def _add_to_title(self, text: str) -> None:
        if self._in_heading:
            self._titles[-1] += text

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._note_heading(tag, is_opening=True)
        self._open_code += tag in CODE_TAGS
        self._parts.append(Part("an HTML tag", f"<{tag}>"))
        for name, value in attrs:
            if name in ("id", "name") and value:
                self._own_ids.add(value)
            if name == "href":
                self._add_link(value or "")
            else:
                self._parts.append(Part("an HTML tag", f"{name}={value!r}"))

    def handle_endtag(self, tag: str) -> None:
        self._note_heading(tag, is_opening=False)
        self._open_code = max(self._open_code - (tag in CODE_TAGS), 0)
        self._parts.append(Part("an HTML tag", f"</{tag}>"))

    def handle_data(self, data: str) -> None:
        self._add_to_title(data)
        self._parts.append(Part("code", data) if self._open_code else Part("text", data, WORDS))

    def handle_comment(self, data: str) -> None:
        self._parts.append(Part("an HTML comment", data))
