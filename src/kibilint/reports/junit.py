"""JUnit's XML, as Jenkins reads it: a suite for each file, and a failed test for each finding."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from kibilint.reports import Report
from kibilint.reports.other_files import message_with_places

# XML has no way to write these, not even as an entity.
_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def render(report: Report) -> str:
    root = Element("testsuites", name="kibilint")
    for file in report.files:
        suite = SubElement(root, "testsuite", name=file.path)
        for finding in file.findings:
            line, column = finding.range.line, finding.range.column
            case = _case(suite, f"{finding.rule} at {line}:{column}", file.path)
            case.attrib |= {"file": file.path, "line": str(line)}
            message = message_with_places(finding)
            failure = SubElement(case, "failure", type=finding.level, message=message)
            failure.text = f"{file.path}:{line}:{column}: {message}\n{file.lines[line].strip()}"
    for problem in report.failures:
        suite = SubElement(root, "testsuite", name=problem.path or "kibilint")
        case = _case(suite, "kibilint-failed", problem.path or "kibilint")
        SubElement(case, "error", message=problem.cause).text = problem.message
    # Jenkins fails a build whose report holds no test.
    if len(root) == 0:
        _case(SubElement(root, "testsuite", name="kibilint"), "nothing to report", "kibilint")
    for each in (root, *root):
        for total, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            each.set(total, str(len(each.findall(f".//{tag}"))))
    indent(root)
    xml = _NOT_XML.sub("\ufffd", tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{xml}\n'


def _case(suite: Element, name: str, path: str) -> Element:
    """Jenkins splits `classname` at its last dot, so `docs/a.md` becomes `docs.a_md`."""
    parts = filter(None, re.split(r"[/\\]", path.replace(".", "_")))
    return SubElement(suite, "testcase", name=name, classname=".".join(parts))
