"""The language server, on standard input and output."""

import contextlib
import sys
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from kibilint.project.resolver import Project
from kibilint.server import actions
from kibilint.server.buffers import Buffer
from kibilint.server.checking import Checker
from kibilint.server.hover import hover_at


class _Protocol(LanguageServerProtocol):
    @lsp_method(types.INITIALIZE)
    def lsp_initialize(self, params: types.InitializeParams) -> Any:
        """Always choose UTF-16 positions: every client has them, and the `lsp` format uses them."""
        if params.capabilities.general:
            params.capabilities.general.position_encodings = None
        return (yield from super().lsp_initialize(params))

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> Any:
        """Skip pygls's own copy of the text, since updating it alters the changes' ranges."""
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE], (params,), None


class Server(LanguageServer):
    def __init__(self, plugins: tuple[str, ...], new_project: Callable[[], Project]) -> None:
        super().__init__("kibilint", version("kibilint"), protocol_cls=_Protocol)
        self.buffers: dict[str, Buffer] = {}
        self.checker = Checker(plugins, new_project, self._show_error)
        self.is_shut_down = False

    def _show_error(self, message: str) -> None:
        self.window_show_message(
            types.ShowMessageParams(types.MessageType.Error, f"kibilint: {message}")
        )

    def structured(self, value: object, kind: Any) -> Any:
        """Convert JSON, as the `lsp` format writes it, to a protocol object of type `kind`."""
        return self.protocol._converter.structure(value, kind)

    def publish(self, buffer: Buffer) -> None:
        found = {
            "uri": buffer.uri,
            "version": buffer.version,
            "diagnostics": self.checker.check(buffer),
        }
        self.text_document_publish_diagnostics(
            self.structured(found, types.PublishDiagnosticsParams)
        )


def _initialized(ls: Server, params: types.InitializedParams) -> None:
    workspace = ls.client_capabilities.workspace
    watching = workspace and workspace.did_change_watched_files
    if watching and watching.dynamic_registration:
        watchers = [types.FileSystemWatcher(glob) for glob in ls.checker.watched_globs()]
        options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
        watch = types.Registration(
            "kibilint-settings", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options
        )
        ls.client_register_capability(types.RegistrationParams([watch]))


def _opened(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    document = params.text_document
    ls.buffers[document.uri] = Buffer(
        document.uri, document.language_id, document.version, document.text
    )
    ls.publish(ls.buffers[document.uri])


def _changed(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    if buffer := ls.buffers.get(params.text_document.uri):
        buffer.update(params.text_document.version, params.content_changes)
        ls.publish(buffer)


def _closed(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.buffers.pop(params.text_document.uri, None)
    ls.text_document_publish_diagnostics(
        types.PublishDiagnosticsParams(params.text_document.uri, [])
    )


def _files_changed(ls: Server, params: object) -> None:
    for buffer in ls.buffers.values():
        ls.publish(buffer)


def _saved(ls: Server, params: types.DidSaveTextDocumentParams) -> None:
    _files_changed(ls, params)


def _code_actions(ls: Server, params: types.CodeActionParams) -> list[types.CodeAction]:
    buffer = ls.buffers.get(params.text_document.uri)
    if buffer is None:
        return []
    found = actions.for_request(ls.checker, buffer, params)
    return [ls.structured(action, types.CodeAction) for action in found]


def _hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    buffer = ls.buffers.get(params.text_document.uri)
    found = hover_at(buffer, params.position) if buffer else None
    return ls.structured(found, types.Hover) if found else None


def _shut_down(ls: Server, params: None) -> None:
    ls.is_shut_down = True


def start(plugins: tuple[str, ...], new_project: Callable[[], Project]) -> int:
    """Serve until the client leaves. `new_project` reads the settings as they are now."""
    server = Server(plugins, new_project)
    server.feature(types.INITIALIZED)(_initialized)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_opened)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_changed)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_closed)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(_saved)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(_files_changed)
    action_options = types.CodeActionOptions(actions.KINDS)
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION, action_options)(_code_actions)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(types.SHUTDOWN)(_shut_down)
    # A plugin that prints must not write into the protocol's stream.
    stream = sys.stdout.buffer
    with contextlib.redirect_stdout(sys.stderr):
        server.start_io(stdout=stream)
    return 0 if server.is_shut_down else 1
