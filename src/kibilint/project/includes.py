"""Decides from a file's name and first line whether it is checked, and as what type."""

import os
from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

from kibilint.files import disk
from kibilint.project.resolver import Project
from kibilint.readers import formats

# What a run does with a file that turns out to be binary, too large or undecodable.
IfNotText = Literal["fail", "note", "skip"]
# Gives a file's first bytes. It is called only if the name does not settle the type.
ReadHead = Callable[[], bytes]
_ENVIRONMENT_SAMPLES = tuple(os.sep + each for each in formats.ENVIRONMENT_SAMPLES)


class Included(NamedTuple):
    file_type: str
    if_not_text: IfNotText = "fail"
    only_defaults: bool = False


def may_be_in_folder(path: str, project: Project) -> bool:
    """A quick test that opens no file. If it is false, `in_folder` gives None."""
    is_included = project.default_type_of(path) or project.has_extend_include(path)
    return bool(is_included or has_no_suffix(path) or is_environment_sample(path))


def in_folder(path: str, project: Project, read_head: ReadHead) -> Included | None:
    """How a file that is met in a folder is checked. None if it is passed over."""
    if file_type := project.default_type_of(path):
        return Included(file_type)
    script_type = formats.type_of_shebang(read_head()) if has_no_suffix(path) else None
    if script_type == "python":
        # A zip application starts with `#!/usr/bin/env python` too, but the rest is binary.
        return Included("python", "skip")
    globs = project.extend_include_of(path)
    if not globs:
        sample_type = formats.type_of_path(path) if is_environment_sample(path) else None
        return Included(sample_type, "skip", only_defaults=True) if sample_type else None
    file_type = script_type or formats.type_of_path(path)
    if file_type is None:
        return None
    # If `clip.ts` turns out to be a video, say so under `*.ts`, but skip it quietly under `*`.
    if any(each.singles_out(path) for each in globs):
        return Included(file_type, "note")
    if formats.is_data(project.name_of(path), file_type):
        return None
    return Included(file_type, "skip")


def type_when_named(path: str, project: Project, read_head: ReadHead) -> str | None:
    """The type of a file that the user named or opened, if its language is known."""
    if file_type := project.default_type_of(path):
        return file_type
    if has_no_suffix(path):
        return formats.type_of_shebang(read_head()) or formats.type_of_path(path)
    return formats.type_of_path(path) or formats.type_of_shebang(read_head())


def is_for_hook(path: str, project: Project) -> bool:
    """Of the files with no suffix, a hook takes only those that a folder's run would."""
    path = os.path.abspath(path)
    if not has_no_suffix(path) or os.path.isdir(path):
        return True
    return in_folder(path, project, head_reader(path)) is not None


def head_reader(path: str) -> ReadHead:
    return partial(disk.read_head, path, formats.SHEBANG_BYTES)


def is_environment_sample(path: str) -> bool:
    """Such a file documents settings, so the defaults in its comments are checked."""
    return path.endswith(_ENVIRONMENT_SAMPLES)


def has_no_suffix(path: str) -> bool:
    """True of `deploy` and of `.envrc`."""
    return path.rfind(".") <= path.rfind(os.sep) + 1
