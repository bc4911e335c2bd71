"""`--format junit`, through a real reader."""

from junitparser import Error, Failure, JUnitXml

from support import kibilint, write


def read(root):
    kibilint("--format=junit", "--output-file=report.xml", cwd=root)
    return JUnitXml.fromfile(str(root / "report.xml"))


def test_each_finding_is_a_failed_test_and_its_text_stays_text(tmp_path):
    line = "Slabs of 64 kiB & <b>more</b> ]]> \x1b and 4 kiB."
    write(tmp_path, {"a&b.md": f"{line}\n"})
    (tmp_path / "binary.md").write_bytes(b"4 kiB\0\0\0")
    report = read(tmp_path)
    assert (report.tests, report.failures, report.errors) == (3, 2, 1)
    first, second, broken = (case for suite in report for case in suite)
    assert (first.classname, first.name) == ("a&b_md", "wrong-case at 1:13")
    assert first.name != second.name
    [failure] = first.result
    assert isinstance(failure, Failure)
    assert failure.text.endswith(line.replace("\x1b", "\ufffd"))
    assert isinstance(broken.result[0], Error)


def test_a_clean_run_has_one_test_that_passes(tmp_path):
    [[case]] = read(tmp_path)
    assert case.is_passed


def test_broken_settings_are_an_error_in_the_report(tmp_path):
    write(tmp_path, {"kibilint.toml": "strict = 1"})
    assert read(tmp_path).errors == 1


def test_jenkins_finds_the_folder_and_the_file_on_either_side_of_the_last_dot(tmp_path):
    write(tmp_path, {"docs/v1.2/a.md": "4 kiB\n", "docs/v1.2/a.rst": "4 kiB\n"})
    names = [case.classname for suite in read(tmp_path) for case in suite]
    assert names == ["docs.v1_2.a_md", "docs.v1_2.a_rst"]
