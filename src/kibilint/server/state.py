"""What the server knows: the client, its folders and its buffers, and which of those are stale."""

import os
from collections.abc import Iterable
from importlib.metadata import version
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method
from pygls.uris import to_fs_path

from kibilint.engine.plugins import registry
from kibilint.engine.tracebacks import describe
from kibilint.server.buffers import Buffer
from kibilint.server.client import Client
from kibilint.server.closed import ClosedDocuments
from kibilint.server.diagnostics import Checker
from kibilint.server.disk_view import NewProject
from kibilint.server.enumerations import accept_unknown_members
from kibilint.server.notebooks import SYNC, Notebook, Snapshot

_WATCHERS_ID = "kibilint-settings"


class _Protocol(LanguageServerProtocol):
    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> Any:
        """Skip pygls's own copy of the text, since updating it alters the changes' ranges."""
        yield self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE], (params,), None

    @lsp_method(types.NOTEBOOK_DOCUMENT_DID_CHANGE)
    def lsp_notebook_document__did_change(
        self, params: types.DidChangeNotebookDocumentParams
    ) -> Any:
        yield self.fm.features[types.NOTEBOOK_DOCUMENT_DID_CHANGE], (params,), None

    @lsp_method(types.NOTEBOOK_DOCUMENT_DID_CLOSE)
    def lsp_notebook_document__did_close(self, params: types.DidCloseNotebookDocumentParams) -> Any:
        """pygls has not heard of the cells that were added since it was opened."""
        yield self.fm.features[types.NOTEBOOK_DOCUMENT_DID_CLOSE], (params,), None


class Server(LanguageServer):
    def __init__(self, plugins: tuple[str, ...], new_project: NewProject) -> None:
        super().__init__(
            "kibilint", version("kibilint"), protocol_cls=_Protocol, notebook_document_sync=SYNC
        )
        accept_unknown_members(self.protocol._converter)
        self.is_initialized = False
        self.client = Client.of(types.ClientCapabilities())
        self.buffers: dict[str, Buffer] = {}
        self.notebooks: dict[str, Notebook] = {}  # their cells are among the buffers
        self.stale: list[str] = []  # the URIs of the documents to check, the most urgent first
        self._maybe_current: set[str] = set()  # those of them that may turn out to be current
        self.checker = Checker(plugins, new_project, self.show_error)
        self.closed = ClosedDocuments(self.checker, self._publish, self.show_error)
        self._plugins = plugins
        self._watched: list[str] = []

    def show_error(self, message: str) -> None:
        self.window_show_message(
            types.ShowMessageParams(types.MessageType.Error, f"kibilint: {message}")
        )

    def structured(self, value: object, kind: Any) -> Any:
        """Convert JSON, as the `lsp` format writes it, to a protocol object of type `kind`."""
        return self.protocol._converter.structure(value, kind)

    def fitted(self, diagnostics: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
        """The diagnostics, with what the client supports."""
        rules = registry(self._plugins).rules
        return [self.client.diagnostic(each, rules) for each in diagnostics]

    def folder_uris(self) -> list[str]:
        # pygls unescapes the keys, and a folder named `C#` would then end at the `#`.
        return [folder.uri for folder in self.workspace.folders.values()]

    def use_folders(self, uris: Iterable[str]) -> None:
        self.checker.folders = _paths_of(uris)

    @property
    def position_encoding(self) -> str:
        return types.PositionEncodingKind(self.workspace.position_encoding).value

    def open(self, document: types.TextDocumentItem) -> None:
        encoding = self.position_encoding
        self.buffers[document.uri] = Buffer(
            document.uri, document.language_id, document.version, document.text, encoding
        )

    def close(self, uri: str) -> None:
        self.buffers.pop(uri, None)
        self.checker.forget(uri)
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def notebook_with(self, cell: str) -> Snapshot | None:
        holders = (each for each in self.notebooks.values() if cell in each.cells)
        return next((Snapshot(each, self.buffers) for each in holders), None)

    def _documents(self) -> list[str]:
        """The URIs of the open notebooks, and of the buffers that are in none."""
        cells = {uri for notebook in self.notebooks.values() for uri in notebook.cells}
        return [*self.notebooks, *(uri for uri in self.buffers if uri not in cells)]

    def note_change(self, uri: str) -> None:
        """A document was opened, edited or closed. If it is open, it is checked first."""
        documents = self._documents()
        self.checker.use_buffers(self.buffers[each] for each in documents if each in self.buffers)
        self.closed.use_open(_paths_of(documents))
        if not self.client.watches_files:
            self.checker.disk.forget()
        # Any other document may rest on this one, whatever its name.
        self._maybe_current |= set(documents) - set(self.stale)
        self._maybe_current.discard(uri)
        uris = dict.fromkeys([uri, *self.stale, *documents])
        self.stale = [each for each in uris if each in documents]

    def check_all(self) -> None:
        self.checker.disk.forget()
        self._maybe_current.clear()
        self.stale = list(dict.fromkeys([*self.stale, *self._documents()]))
        self.closed.check_all()

    @property
    def has_work(self) -> bool:
        return bool(self.stale) or self.closed.has_work

    def work(self) -> None:
        """Check one document. Those that are open go first."""
        if self.stale:
            self.publish_next()
        else:
            self.closed.publish_next()
            self.watch_files()

    def publish_next(self) -> None:
        """Check the most urgent stale document, and send its diagnostics."""
        uri = self.stale.pop(0)
        is_uncertain = uri in self._maybe_current
        self._maybe_current.discard(uri)
        notebook = Snapshot(self.notebooks[uri], self.buffers) if uri in self.notebooks else None
        buffer = notebook.buffer if notebook else self.buffers[uri]
        try:
            if is_uncertain and self.checker.is_current(buffer):
                return
            found = self.checker.check(buffer)
            by_uri = notebook.diagnostics_by_cell(found) if notebook else {uri: found}
        except Exception as error:
            # A bug that one buffer meets must not end the server for the others.
            self.show_error(f"{buffer.name}: {describe(error)}")
            by_uri = notebook.diagnostics_by_cell([]) if notebook else {uri: []}
        for each, diagnostics in by_uri.items():
            self._publish(each, diagnostics, self.buffers[each].version)
        # The buffer's settings may have named another baseline.
        self.watch_files()

    def _publish(
        self, uri: str, diagnostics: list[dict[str, Any]], version: int | None = None
    ) -> None:
        params = {"uri": uri, "version": version, "diagnostics": self.fitted(diagnostics)}
        self.text_document_publish_diagnostics(
            self.structured(params, types.PublishDiagnosticsParams)
        )

    def watch_files(self) -> None:
        """Ask the client to report changes to settings, baselines and code, unless it does."""
        globs = self.checker.disk.watched_globs()
        if not self.client.watches_files or globs == self._watched:
            return
        method = types.WORKSPACE_DID_CHANGE_WATCHED_FILES
        if self._watched:
            old = types.Unregistration(_WATCHERS_ID, method)
            self.client_unregister_capability(types.UnregistrationParams([old]))
        watchers = [types.FileSystemWatcher(glob) for glob in globs]
        options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
        new = types.Registration(_WATCHERS_ID, method, options)
        self.client_register_capability(types.RegistrationParams([new]))
        self._watched = globs


def _paths_of(uris: Iterable[str]) -> list[str]:
    return [os.path.abspath(path) for path in map(to_fs_path, uris) if path]
