"""The language server, through a real client."""

import asyncio
import json

import pytest
import pytest_lsp
from lsprotocol import converters, types
from markdown_it import MarkdownIt
from pytest_lsp import ClientServerConfig, LanguageClient

import warm_server
from kibilint.server.buffers import Buffer
from kibilint.server.diagnostics import Checker
from support import ROOT, kibilint, project_with, write

PLUGIN = ROOT / "docs" / "example-plugin" / "kibilint_time_symbols" / "time_symbol.py"
COMMAND = [*warm_server.command(), "server", "--plugin", str(PLUGIN)]
CAPABILITIES = {
    "textDocument": {
        "publishDiagnostics": {"relatedInformation": True},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
        "hover": {"contentFormat": ["markdown"]},
    }
}


def setup_module():
    warm_server.start()


@pytest_lsp.fixture(config=ClientServerConfig(server_command=COMMAND))
async def client(lsp_client: LanguageClient):
    capabilities = converters.get_converter().structure(CAPABILITIES, types.ClientCapabilities)
    await lsp_client.initialize_session(types.InitializeParams(capabilities))
    yield
    await lsp_client.shutdown_session()


def span(line, start, end):
    return types.Range(types.Position(line, start), types.Position(line, end))


class Editor:
    def __init__(self, client, path, text):
        self.client, self.uri = client, path.as_uri()
        self.buffer = Buffer(self.uri, "", 1, text)
        self.document = types.TextDocumentIdentifier(self.uri)

    async def diagnostics(self):
        await asyncio.wait_for(
            self.client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS), 60
        )
        return list(self.client.diagnostics[self.uri])

    async def open(self):
        item = types.TextDocumentItem(self.uri, "text", 1, self.buffer.text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return await self.diagnostics()

    async def change(self, *edits):
        changes = [types.TextDocumentContentChangePartial(*edit) for edit in edits]
        self.buffer.update(self.buffer.version + 1, changes)
        document = types.VersionedTextDocumentIdentifier(self.buffer.version, self.uri)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, changes))
        return await self.diagnostics()

    async def actions(self, where, only=None):
        params = types.CodeActionParams(self.document, where, types.CodeActionContext([], only))
        return {
            action.title: action
            for action in await self.client.text_document_code_action_async(params)
        }

    async def apply(self, action):
        return await self.change(
            *((edit.range, edit.new_text) for edit in reversed(action.edit.changes[self.uri]))
        )

    async def after_files_change(self):
        self.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([]))
        return await self.diagnostics()


async def test_it_sends_what_the_lsp_format_prints(client, tmp_path):
    text = "A = 1024  # 📦 1 KB\n# Wait 5 sec.\n"
    write(tmp_path, {"a.py": text})
    (printed,) = json.loads(kibilint("--format=lsp", "--plugin", PLUGIN, cwd=tmp_path).out)
    expected = converters.get_converter().structure(printed, types.PublishDiagnosticsParams)
    assert await Editor(client, tmp_path / "a.py", text).open() == list(expected.diagnostics)
    assert len(expected.diagnostics) == 2


async def test_edits_after_astral_characters_with_crlf_and_form_feeds(client, tmp_path):
    editor = Editor(client, tmp_path / "a.md", "one\f\r\n\r\n📦📦 4 KiB\r\n")
    assert await editor.open() == []
    (found,) = await editor.change((span(2, 7, 8), "k"))
    assert (found.code, found.range) == ("wrong-case", span(2, 7, 10))
    assert await editor.apply((await editor.actions(found.range))["Write KiB"]) == []
    assert editor.buffer.text == "one\f\r\n\r\n📦📦 4 KiB\r\n"


async def test_code_that_does_not_parse_keeps_its_diagnostics(client, tmp_path):
    editor = Editor(client, tmp_path / "a.py", "\nA = 1024  # 1 KB\n")
    before = await editor.open()
    assert await editor.change((span(0, 0, 0), "def broken(x, [")) == before != []


async def test_a_quick_fix_for_each_candidate(client, tmp_path):
    editor = Editor(client, tmp_path / "a.md", "Blocks are 64 KB.\n")
    (found,) = await editor.open()
    titles = ["Write KiB (unsafe)", "Write kB (unsafe)", "Ignore ambiguous-prefix here"]
    assert list(await editor.actions(found.range)) == titles


@pytest.mark.parametrize(
    ("name", "text", "ignored"),
    [
        ("a.py", "x = 1  # 4 kiB\n", "x = 1  # 4 kiB  # kibilint: ignore[wrong-case]\n"),
        (
            "a.py",
            '"""A 4 kiB\npage.\n"""\n',
            '"""A 4 kiB\npage.\n"""  # kibilint: ignore[wrong-case]\n',
        ),
        (
            "a.md",
            "|a|\n|-|\n| 4 kiB |\n",
            "|a|\n|-|\n| 4 kiB <!-- kibilint: ignore[wrong-case] --> |\n",
        ),
        ("a.go", "// 4 kiB\n", "// 4 kiB // kibilint: ignore[wrong-case]\n"),
        ("a.yaml", "a: 1  # 4 kiB\n", "a: 1  # 4 kiB # kibilint: ignore[wrong-case]\n"),
        ("a.css", "/* 4 kiB */ a {}\n", "/* 4 kiB */ /* kibilint: ignore[wrong-case] */ a {}\n"),
        ("a.mdx", "4 kiB\n", "4 kiB {/* kibilint: ignore[wrong-case] */}\n"),
        (
            "a.rst",
            "A\r\n4 kiB page.\r\n",
            ".. kibilint: ignore[wrong-case]\r\n\r\nA\r\n4 kiB page.\r\n",
        ),
    ],
)
async def test_ignoring_a_line(client, tmp_path, name, text, ignored):
    editor = Editor(client, tmp_path / name, text)
    (found,) = await editor.open()
    assert await editor.apply((await editor.actions(found.range))["Ignore wrong-case here"]) == []
    assert editor.buffer.text == ignored


@pytest.mark.parametrize(
    ("name", "text", "title"),
    [
        ("a.txt", "Each block is 4 kiB long.\n", "Write KiB"),
        ("a.f90", "! 4 kiB\n", "Write KiB (unsafe)"),
    ],
)
async def test_no_ignore_is_offered_without_a_known_comment_syntax(
    client, tmp_path, name, text, title
):
    editor = Editor(client, tmp_path / name, text)
    (found,) = await editor.open()
    assert list(await editor.actions(found.range, ["quickfix"])) == [title]


@pytest.mark.parametrize(
    ("uri", "language", "text", "expected"),
    [
        ("file:///project/a.go", "", "", "go"),
        ("file:///project/a.h", "cpp", "", "c"),
        ("file:///project/a.inc", "shellscript", "", "bash"),
        ("file:///project/tool", "", "#!/usr/bin/python3\n", "python"),
        ("file:///project/a.md", "python", "", "markdown"),
        ("file:///project/a.txt", "markdown", "", "markdown"),
        ("file:///project/a.txt", "plaintext", "", "text"),
        ("file:///project/a.ipynb", "json", "", "jupyter"),
        ("file:///project/a.ipynb", "python", "", "python"),
        ("untitled:Untitled-1", "plaintext", "", "text"),
        ("file:///project/a.csv", "plaintext", "", None),
        ("file:///project/a.min.js", "javascript", "", None),
    ],
)
def test_the_type_of_a_buffer(uri, language, text, expected):
    job = Checker((), lambda folder: project_with(""), print).job(Buffer(uri, language, 1, text))
    assert (job and job.file_type) == expected


async def test_fix_all_applies_only_the_safe_fixes(client, tmp_path):
    editor = Editor(client, tmp_path / "a.md", "📦 4 kiB and 8 kiB.\n\nBlocks are 64 KB.\n")
    await editor.open()
    (action,) = (await editor.actions(span(0, 0, 0), ["source.fixAll"])).values()
    await editor.apply(action)
    assert (action.kind, editor.buffer.text) == (
        "source.fixAll.kibilint",
        "📦 4 KiB and 8 KiB.\n\nBlocks are 64 KB.\n",
    )


async def test_hover(client, tmp_path):
    editor = Editor(client, tmp_path / "a.py", 'scale("📦", memory="10MB")\n')
    await editor.open()
    hover = await client.text_document_hover_async(
        types.HoverParams(editor.document, types.Position(0, 23))
    )
    assert (
        hover.contents.value
        == "**10 MB**\n\n- decimal (MB): 10,000,000 bytes\n- binary (MiB): 10,485,760 bytes"
    )
    assert hover.range == span(0, 20, 24)
    assert (
        await client.text_document_hover_async(
            types.HoverParams(editor.document, types.Position(0, 2))
        )
        is None
    )


async def test_the_hover_follows_the_convention(client, tmp_path):
    editor = Editor(client, tmp_path / "a.md", "10 MB\n\n1 MB/s\n")
    await editor.open()
    reason = "by this project's convention"
    for convention, line, readings in [
        ("decimal", 0, [f"- decimal (MB), {reason}: 10,000,000 bytes"]),
        ("binary", 0, [f"- binary (MiB), {reason}: 10,485,760 bytes"]),
        ("jedec", 0, [f"- binary, {reason}: 10,485,760 bytes"]),
        ("jedec", 2, ["- decimal: 1,000,000 bytes a second", "- binary: 1,048,576 bytes a second"]),
        ("broken", 0, ["- decimal (MB): 10,000,000 bytes", "- binary (MiB): 10,485,760 bytes"]),
    ]:
        write(tmp_path, {"kibilint.toml": f'convention = "{convention}"\n'})
        hover = await client.text_document_hover_async(
            types.HoverParams(editor.document, types.Position(line, 3))
        )
        assert hover.contents.value.splitlines()[2:] == readings


async def test_min_level_hides_warnings(client, tmp_path):
    write(tmp_path, {"kibilint.toml": 'min-level = "error"\n'})
    editor = Editor(client, tmp_path / "a.py", "A = 1024  # 1 KB\nB = 1  # at 800 Mhz\n")
    assert [each.code for each in await editor.open()] == ["si-for-binary"]


async def test_settings_excludes_and_baseline_are_reloaded(client, tmp_path):
    write(tmp_path, {"a.md": "Blocks are 64 KB.\n"})
    editor = Editor(client, tmp_path / "a.md", "Blocks are 64 KB.\n")
    assert [each.code for each in await editor.open()] == ["ambiguous-prefix"]
    kibilint("--write-baseline=known", cwd=tmp_path)
    for settings, codes in [
        ('convention = "binary"', ["si-for-binary"]),
        ('exclude = ["a.md"]', []),
        ("", ["ambiguous-prefix"]),
        ('baseline = "known"', []),
    ]:
        write(tmp_path, {"kibilint.toml": settings})
        assert [each.code for each in await editor.after_files_change()] == codes


async def test_broken_settings_are_shown_once_and_the_server_goes_on(client, tmp_path):
    write(tmp_path, {"kibilint.toml": "strikt = true"})
    editor = Editor(client, tmp_path / "a.md", "4 kiB\n")
    await editor.open()
    await editor.change((span(0, 0, 0), "A "))
    (message,) = client.messages
    assert 'unknown setting "strikt"' in message.message
    write(tmp_path, {"kibilint.toml": "strict = true"})
    assert len(await editor.after_files_change()) == 1


async def test_a_manual_follows_its_unsaved_definition(client, tmp_path):
    write(tmp_path, {"kibilint.toml": "", "limits.py": "SPOOL_LIMIT = 20 * 1024**2\n"})
    manual = Editor(client, tmp_path / "a.md", "`spool_limit` defaults to 20 MiB.\n")
    assert await manual.open() == []

    async def until_the_manual_has(count):
        async with asyncio.timeout(60):
            while len(client.diagnostics[manual.uri]) != count:
                await asyncio.sleep(0.01)
        return client.diagnostics[manual.uri]

    code = Editor(client, tmp_path / "limits.py", "SPOOL_LIMIT = 50 * 1024**2\n")
    await code.open()
    [stale] = await until_the_manual_has(1)
    assert [each.location.uri for each in stale.related_information] == [code.uri]
    client.text_document_did_close(types.DidCloseTextDocumentParams(code.document))
    assert not await until_the_manual_has(0)


async def test_a_hover_shows_the_asterisks_of_a_power(client, tmp_path):
    editor = Editor(client, tmp_path / "a.py", "# 2**20 KB\n")
    await editor.open()
    hover = await client.text_document_hover_async(
        types.HoverParams(editor.document, types.Position(0, 9))
    )
    assert MarkdownIt().render(hover.contents.value).startswith("<p><strong>2**20 KB</strong>")
