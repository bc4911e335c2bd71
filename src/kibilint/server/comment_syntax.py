"""How a comment is written in the languages for which the server can add one."""

from kibilint.readers.formats import inverted

_TYPES_BY_MARKER = {
    "//": """c cpp csharp cuda d dart fsharp glsl go groovy java javascript json json5 jsonnet jsx
        kotlin less objective-c objective-c++ php protobuf rust scala scss solidity swift
        systemverilog thrift tsx typescript verilog zig""",
    "#": """apacheconf awk bash cmake cython docker elixir fish graphql ini julia kconfig make meson
        nginx nimrod nixos perl powershell properties ruby splus systemd tcl tcsh terraform toml
        yaml yaml+jinja""",
    "--": "ada elm haskell lua mysql plpgsql postgresql sql tsql vhdl",
    ";": "clojure common-lisp emacs-lisp nasm racket scheme",
    "%": "erlang matlab tex",
}
LINE_COMMENTS = inverted(_TYPES_BY_MARKER)
# For languages that have no line comments: the opening and the closing marker.
BLOCK_COMMENTS = {
    "css": ("/*", "*/"),
    "html": ("<!--", "-->"),
    "ocaml": ("(*", "*)"),
    "xml": ("<!--", "-->"),
}
