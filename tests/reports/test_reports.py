import json
import os
from urllib.parse import unquote

from lsprotocol import converters, types

from support import kibilint, write

UPLOAD = "\n" * 11 + "MAX_BYTES = 10 * 1024 * 1024  # 10 MB\n"
ODD_NAME = "a, b: 100% ü\nж.py"


def output(root, name, files=None, **options):
    write(root, files or {"upload.py": UPLOAD})
    return kibilint("--format", name, cwd=root, **options).out


def test_full(tmp_path):
    assert output(tmp_path, "full").splitlines() == [
        "upload.py:12:36: error[si-for-binary] [*] "
        "10 MB is 10,000,000 bytes, but this is 10,485,760",
        "   |",
        "12 | MAX_BYTES = 10 * 1024 * 1024  # 10 MB",
        "   |             ----------------       ^^ write MiB",
        "   |             10 × 2^20",
        "   = SI prefixes never denote powers of two (IEC 80000-13; IEEE 1541)",
        "",
    ]


def test_full_shows_each_step_on_its_own_line(tmp_path):
    code = 'UNIT = 2**20\n\ndef show(n):\n    size = n / UNIT\n    print(f"{size} MB")\n'
    assert output(tmp_path, "full", {"a.py": code}).splitlines()[2:-1] == [
        "1 | UNIT = 2**20",
        "  |        ----- 2^20",
        "...",
        "4 |     size = n / UNIT",
        "  |            -------- ÷ 2^20",
        '5 |     print(f"{size} MB")',
        "  |              ----  ^^ write MiB",
        "  |              ÷ 2^20",
        "  = SI prefixes never denote powers of two (IEC 80000-13; IEEE 1541)",
        "  = The fix is unsafe: a program may read this text",
    ]


def test_the_underline_follows_wide_and_combining_characters(tmp_path):
    lines = output(tmp_path, "full", {"a.md": "日本 e\u0301\t4 kiB\n"}).splitlines()
    assert lines[3] == "  | " + " " * 12 + "^^^ write KiB"


def test_a_long_line_is_cut_to_the_finding(tmp_path):
    lines = output(tmp_path, "full", {"a.md": "word " * 500 + "4 kiB" + " word" * 500}).splitlines()
    assert len(lines[2]) < 120
    assert lines[2].index("kiB") == lines[3].index("^^^")


def test_colour(tmp_path):
    assert "\x1b[" not in output(tmp_path, "full")
    assert "\x1b[1;31m" in output(tmp_path, "full", env=os.environ | {"FORCE_COLOR": "1"})
    assert "\x1b[" not in output(
        tmp_path, "full", env=os.environ | {"FORCE_COLOR": "1", "NO_COLOR": "1"}
    )


def test_json(tmp_path):
    place = {"line": 12, "column": 36, "end_line": 12, "end_column": 38}
    assert json.loads(output(tmp_path, "json")) == [
        {
            "path": "upload.py",
            **place,
            "text": "MB",
            "rule": "si-for-binary",
            "severity": "error",
            "message": "10 MB is 10,000,000 bytes, but this is 10,485,760",
            "evidence": [
                {"line": 12, "column": 13, "end_line": 12, "end_column": 29, "message": "10 × 2^20"}
            ],
            "fixes": [
                {"title": "Write MiB", "safe": True, "edits": [{**place, "replacement": "MiB"}]}
            ],
        }
    ]


def test_a_fix_holds_its_group_and_its_redrawing(tmp_path):
    found = json.loads(output(tmp_path, "json", {"a.rst": "1 MB = 1024 KB\n==============\n"}))
    assert [edit["replacement"] for edit in found[0]["fixes"][0]["edits"]] == ["MiB", "KiB", "=="]


def test_lsp(tmp_path):
    (raw,) = json.loads(
        output(tmp_path, "lsp", {ODD_NAME: "A = 1024  # 📦 1 KB\n", "clean.py": ""})
    )
    params = converters.get_converter().structure(raw, types.PublishDiagnosticsParams)
    (diagnostic,) = params.diagnostics
    assert params.uri == (tmp_path / ODD_NAME).as_uri()
    assert diagnostic.range == types.Range(types.Position(0, 17), types.Position(0, 19))
    assert (diagnostic.code, diagnostic.severity) == (
        "si-for-binary",
        types.DiagnosticSeverity.Error,
    )
    assert diagnostic.related_information[0].location.range.start == types.Position(0, 4)
    assert diagnostic.data["fixes"][0]["edits"] == [
        {"range": raw["diagnostics"][0]["range"], "newText": "KiB"}
    ]


def test_sarif(tmp_path):
    (run,) = json.loads(output(tmp_path, "sarif", {ODD_NAME: UPLOAD}))["runs"]
    (result,) = run["results"]
    place = result["locations"][0]["physicalLocation"]
    uri = place["artifactLocation"]["uri"]
    assert unquote(uri) == ODD_NAME
    assert not set(uri) & set(" :\nü")
    assert place["region"] == {"startLine": 12, "startColumn": 36, "endLine": 12, "endColumn": 38}
    assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["help"]["markdown"].startswith(
        "# si-for-binary"
    )
    assert result["fixes"][0]["artifactChanges"][0]["replacements"][0]["insertedContent"] == {
        "text": "MiB"
    }
    assert result["relatedLocations"][0]["message"] == {"text": "10 × 2^20"}


def test_github(tmp_path):
    assert output(tmp_path, "github", {ODD_NAME: UPLOAD}) == (
        "::error file=a%2C b%3A 100%25 ü%0Aж.py,line=12,endLine=12,col=36,endColumn=38,"
        "title=kibilint (si-for-binary)::a, b: 100%25 ü\ufffdж.py:12:36: "
        "10 MB is 10,000,000 bytes, but this is 10,485,760 [si-for-binary]"
        "%0Aline 12: 10 × 2^20%0AWrite MiB\n"
    )


def test_gitlab_fingerprints_differ_between_copies_and_survive_moves(tmp_path):
    first = json.loads(output(tmp_path, "gitlab", {ODD_NAME: UPLOAD * 2}))
    moved = json.loads(output(tmp_path, "gitlab", {ODD_NAME: "\n" + UPLOAD * 2}))
    assert first[0]["location"] == {"path": ODD_NAME, "lines": {"begin": 12, "end": 12}}
    assert (first[0]["check_name"], first[0]["severity"]) == ("si-for-binary", "major")
    assert first[0]["fingerprint"] != first[1]["fingerprint"]
    assert [each["fingerprint"] for each in first] == [each["fingerprint"] for each in moved]


def test_concise_stays_on_one_line(tmp_path):
    assert len(output(tmp_path, "concise", {ODD_NAME: UPLOAD}).splitlines()) == 1
