"""Generates projects whose files are clean but tied to each other, and edits that break a tie."""

from typing import NamedTuple

# Its rule finds nothing until a module that it imports late, or its own limit, changes.
PLUGIN = """
from kibilint import Complaint, rule

@rule("house-limit")
def house_limit(quantity, policy):
    import house_style

    is_listed = quantity.figure and quantity.figure.value in (house_style.BANNED, {banned})
    return Complaint("not here") if is_listed else None
"""


class Edit(NamedTuple):
    """Files to write, by their paths in the project. None removes a file."""

    name: str
    files: dict[str, str | None]


def generate(chance):
    """The files of a project that passes, and edits of which each makes it fail."""
    idle, drain, spool, page = chance.sample(range(11, 90), 4)
    manual = f"| name | default |\n|-|-|\n| `IDLE_SECONDS` | {idle} |\n"
    files = {
        "kibilint.toml": 'baseline = "known"\n',
        "known": '{"kibilint-baseline": 1}\n',
        "../rules/house.py": PLUGIN.format(banned=0),
        "../rules/house_style.py": "BANNED = 0\n",
        "docs/idle.md": manual,
        "docs/drain.rst": f"``DRAIN_SECONDS`` defaults to {drain} seconds.\n",
        "docs/spool.md": f"`SPOOL_SECONDS` defaults to {spool} seconds.\n",
        "docs/page.md": f"A page is {page} MiB.\n\nWe saw 7 MB.\n",
        "app/__init__.py": "",
        "app/idle.py": f"IDLE_SECONDS = {idle}\n",
        "app/sizes.py": "UNIT = 1000**2\n",
        "app/upload.py": "from app.sizes import UNIT\n\nCAP = 10 * UNIT  # 10 MB\n",
        "app/later.py": "from app.absent import UNIT\n\nCAP = 10 * UNIT  # 10 MB\n",
        # While two definitions differ, neither proves anything.
        "app/spool.py": f"SPOOL_SECONDS = {spool * 7}\n",
        "app/twin.py": f"SPOOL_SECONDS = {spool * 9}\n",
    }
    for number in range(chance.randint(3, 6)):
        files[f"app/plain{number}.py"] = f"SIZE = {number + 1} * 1024  # {number + 1} KiB\n"
    edits = [
        Edit("the definition changes", {"app/idle.py": f"IDLE_SECONDS = {idle * 7}\n"}),
        Edit("the text changes", {"docs/idle.md": manual.replace(str(idle), str(idle * 7))}),
        Edit("an imported value changes", {"app/sizes.py": "UNIT = 1024**2\n"}),
        Edit("an imported module appears", {"app/absent.py": "UNIT = 1024**2\n"}),
        Edit("a definition appears", {"app/drain.py": f"DRAIN_SECONDS = {drain * 7}\n"}),
        Edit("a clean file gets a definition", {"app/plain0.py": "DRAIN_SECONDS = 900\n"}),
        Edit("a second definition goes", {"app/twin.py": None}),
        Edit("a second definition is ignored", {".gitignore": "twin.py\n"}),
        Edit("a second definition is excluded", {"app/kibilint.toml": 'exclude = ["twin.py"]\n'}),
        Edit("the convention changes", {"docs/kibilint.toml": 'convention = "binary"\n'}),
        Edit("the plugin changes", {"../rules/house.py": PLUGIN.format(banned=page)}),
        Edit("a late import changes", {"../rules/house_style.py": f"BANNED = {page}\n"}),
    ]
    chance.shuffle(edits)
    return files, edits


def apply(root, files):
    for name, text in files.items():
        path = root / name
        if text is None:
            path.unlink()
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)


def undoing(edit, files):
    return Edit(f"{edit.name}, undone", {name: files.get(name) for name in edit.files})
