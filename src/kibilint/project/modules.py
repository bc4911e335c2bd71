"""Finds the file that an import leads to, from the layout of the project alone.

Paths are within the project, and have forward slashes.
"""

import posixpath
import sys
from collections.abc import Callable

# Modules that only some supported Pythons have. They count as the project's under all of them.
_COME_AND_GO = """aifc annotationlib asynchat asyncore audioop cgi cgitb chunk compression crypt
    distutils imghdr imp lib2to3 mailcap msilib nis nntplib ossaudiodev pipes profiling smtpd sndhdr
    spwd sre_compile sre_constants sre_parse sunau telnetlib uu xdrlib"""
_STANDARD = frozenset(
    name for name in sys.stdlib_module_names - set(_COME_AND_GO.split()) if name[0] != "_"
)

Exists = Callable[[str], bool]


def is_standard(dotted_name: str) -> bool:
    return dotted_name.partition(".")[0] in _STANDARD


def find(importer: str, dotted_name: str, level: int, top_name: str, exists: Exists) -> str | None:
    """None if no file fits, or several do. `top_name` is the name of the project's own folder."""
    parts = dotted_name.split(".") if dotted_name else []
    above = importer.split("/")[:-1]
    if level > len(above) + 1:
        return None
    if level:
        stems = ["/".join(above[: len(above) + 1 - level] + parts)]
    else:
        stems = [posixpath.join(folder, *parts) for folder in _search_path(above, exists)]
        # `kibilint app` makes the package itself the project, if nothing marks a wider one.
        if parts[:1] == [top_name] and exists("__init__.py"):
            stems.append("/".join(parts[1:]))
    packages = {posixpath.join(stem, "__init__.py") for stem in stems}
    # `from . import x` is of the folder, even if a module of the same name stands beside it.
    plain = {f"{stem}.py" for stem in stems if stem and parts}
    found = list(filter(exists, packages | plain))
    return found[0] if len(found) == 1 else None


def _search_path(above: list[str], exists: Exists) -> list[str]:
    """The folders above a file that are no packages, and the `src` in each."""
    folders = ["/".join(above[:depth]) for depth in range(len(above) + 1)]
    tops = [each for each in folders if not each or not exists(f"{each}/__init__.py")]
    return tops + [posixpath.join(top, "src") for top in tops]
