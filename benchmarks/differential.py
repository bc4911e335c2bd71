"""Checks on a tree of real files that the quick way of reading gives what the thorough way does.

usage: python benchmarks/differential.py TREE [findings|parses|fixes]...

findings  the prefilter and the pieces give the findings that reading every file whole gives
parses    Python that holds a unit, parsed piece by piece, is what `ast` makes of the whole file
fixes     safe fixes keep each syntax tree and document structure, and a second run changes nothing
"""

import os
import sys
import warnings
from multiprocessing import Pool
from pathlib import Path

from kibilint.engine.plugins import registry
from kibilint.files import encoding
from kibilint.project.discovery import Walk
from kibilint.project.resolver import Project
from kibilint.project.settings import Settings

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))
from structure import STRUCTURE
from support import findings, fixed
from whole_parse import from_pieces, from_whole_file

STRICT = "strict = true"


def same_findings(text, name, file_type):
    quick, thorough = findings(text, name, STRICT), findings(text, name, STRICT, is_exhaustive=True)
    return [f"{each.range.line}: {each.rule} on {each.text}" for each in set(quick) ^ set(thorough)]


def same_parses(text, name, file_type):
    if file_type != "python" or not findings(text, name, STRICT):
        return None
    try:
        whole = from_whole_file(text)
    except (SyntaxError, RecursionError):
        return None
    return [
        f"{text.count(chr(10), 0, each[0]) + 1}: {each[2]}"
        for each in set(whole) ^ set(from_pieces(text))
    ][:3]


def safe_fixes(text, name, file_type):
    once = fixed(text, name)
    if once == text:
        return None
    problems = []
    structure = STRUCTURE.get(file_type)
    if structure and structure(once) != structure(text):
        problems.append("the structure changed")
    if fixed(once, name) != once:
        problems.append("a second run changed it")
    return problems


CHECKS = {"findings": same_findings, "parses": same_parses, "fixes": safe_fixes}


def run(check, path, name, file_type):
    warnings.simplefilter("ignore")
    text = encoding.with_line_feeds(encoding.decode(Path(path).read_bytes(), file_type).text)
    try:
        problems = CHECKS[check](text, name, file_type)
    except Exception as error:
        problems = [repr(error)]
    return None if problems is None else [f"{name}:{problem}" for problem in problems]


def main(tree, *checks):
    tree = os.path.abspath(tree)
    project = Project(registry(()), Settings(tree), Settings(tree))
    files = {file.path: file.file_type for file in Walk(project).files([tree])}
    failures = 0
    for check in checks or CHECKS:
        with Pool() as pool:
            work = [
                (check, path, os.path.relpath(path, tree), kind) for path, kind in files.items()
            ]
            results = [
                result for result in pool.starmap(run, work, chunksize=8) if result is not None
            ]
        problems = [problem for result in results for problem in result]
        print(
            *problems,
            f"{check}: {len(results):,} files compared, {len(problems)} differences",
            sep="\n",
        )
        failures += len(problems)
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
