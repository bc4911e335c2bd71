"""The language server, on standard input and output: a handler for each message."""

import contextlib
import logging
import sys
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from lsprotocol import types

from kibilint.common.errors import UsageError
from kibilint.server import actions
from kibilint.server.buffers import Buffer
from kibilint.server.client import APPLY_EDIT, Client
from kibilint.server.disk_view import NewProject
from kibilint.server.hover import hover_at
from kibilint.server.loop import Loop, Reader, Writer
from kibilint.server.notebooks import Notebook, Snapshot
from kibilint.server.parent import when_gone
from kibilint.server.state import Server


def _initialize(ls: Server, params: types.InitializeParams) -> None:
    ls.client = Client.of(params.capabilities)
    ls.is_initialized = True
    ls.closed.position_encoding = ls.position_encoding
    # A client with no workspace folders may still name one root.
    root = [ls.workspace.root_uri] if ls.workspace.root_uri else []
    ls.use_folders(ls.folder_uris() or root)
    # The protocol allows a list of kinds only for a client that has literals.
    options = types.CodeActionOptions(actions.KINDS) if ls.client.has_action_literals else None
    ls.feature(types.TEXT_DOCUMENT_CODE_ACTION, options)(_code_actions)
    if ls.client.needs_commands:
        ls.command(APPLY_EDIT)(_apply_edit)


def _initialized(ls: Server, params: types.InitializedParams) -> None:
    ls.checker.read_settings()
    ls.watch_files()


def _folders_changed(ls: Server, params: types.DidChangeWorkspaceFoldersParams) -> None:
    ls.use_folders(ls.folder_uris())
    ls.checker.read_settings()
    ls.watch_files()
    ls.check_all()


def _opened(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    ls.open(params.text_document)
    ls.note_change(params.text_document.uri)


def _changed(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    if buffer := ls.buffers.get(params.text_document.uri):
        buffer.update(params.text_document.version, params.content_changes)
        ls.note_change(buffer.uri)


def _closed(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.close(params.text_document.uri)
    ls.note_change(params.text_document.uri)


def _notebook_opened(ls: Server, params: types.DidOpenNotebookDocumentParams) -> None:
    document = params.notebook_document
    cells = [cell.document for cell in document.cells]
    ls.notebooks[document.uri] = Notebook(document.uri, document.version, cells)
    for cell in params.cell_text_documents:
        ls.open(cell)
    ls.note_change(document.uri)


def _notebook_changed(ls: Server, params: types.DidChangeNotebookDocumentParams) -> None:
    notebook, cells = ls.notebooks.get(params.notebook_document.uri), params.change.cells
    if notebook is None or cells is None:
        return
    if structure := cells.structure:
        start, added = structure.array.start, structure.array.cells or ()
        notebook.cells[start : start + structure.array.delete_count] = [
            each.document for each in added
        ]
        for closed in structure.did_close or ():
            ls.close(closed.uri)
        for opened in structure.did_open or ():
            ls.open(opened)
    for edit in cells.text_content or ():
        if buffer := ls.buffers.get(edit.document.uri):
            buffer.update(edit.document.version, edit.changes)
    ls.note_change(notebook.uri)


def _notebook_closed(ls: Server, params: types.DidCloseNotebookDocumentParams) -> None:
    if notebook := ls.notebooks.pop(params.notebook_document.uri, None):
        for cell in notebook.cells:
            ls.close(cell)
        ls.checker.forget(notebook.uri)
        ls.note_change(notebook.uri)


def _saved(ls: Server, params: types.DidSaveTextDocumentParams) -> None:
    uri = params.text_document.uri
    ls.closed.note_save(ls.buffers.get(uri) or Buffer(uri, "", 0, ""))
    ls.check_all()


def _files_changed(ls: Server, params: object) -> None:
    ls.check_all()


def _code_actions(
    ls: Server, params: types.CodeActionParams
) -> list[types.CodeAction | types.Command]:
    buffer = ls.buffers.get(params.text_document.uri)
    if buffer is None:
        return []
    if notebook := ls.notebook_with(buffer.uri):
        return list(_offers_in_cell(ls, notebook, buffer, params))
    found = actions.for_request(ls.checker, buffer, params)
    return [_offer(ls, each, {buffer.uri: each.edits}) for each in found]


def _offers_in_cell(
    ls: Server, notebook: Snapshot, cell: Buffer, params: types.CodeActionParams
) -> Iterator[types.CodeAction | types.Command]:
    params.range = notebook.range_in_json(cell, params.range)
    for action in actions.for_request(ls.checker, notebook.buffer, params):
        edits = notebook.edits_by_cell(action.edits)
        # On saving, the editor asks each cell for its own fixes.
        if action.kind == actions.FIX_ALL:
            edits = {uri: own for uri, own in edits.items() if uri == cell.uri}
        if action.diagnostic:
            [moved] = chain(*notebook.diagnostics_by_cell([action.diagnostic]).values())
            action = action._replace(diagnostic=moved)
        if edits:
            yield _offer(ls, action, edits)


def _offer(
    ls: Server, action: actions.Action, edits: Mapping[str, Any]
) -> types.CodeAction | types.Command:
    """`edits` are the action's, by the URI of their buffer."""
    edit = ls.client.workspace_edit(edits, ls.buffers)
    if ls.client.needs_commands:
        return types.Command(title=action.title, command=APPLY_EDIT, arguments=[edit])
    literal: dict[str, Any] = {"title": action.title, "kind": action.kind, "edit": edit}
    if action.diagnostic:
        literal["diagnostics"] = ls.fitted([action.diagnostic])
    if ls.client.has_preferred_actions:
        literal["isPreferred"] = action.is_preferred
    offer: types.CodeAction = ls.structured(literal, types.CodeAction)
    return offer


def _apply_edit(ls: Server, edit: types.WorkspaceEdit) -> None:
    ls.workspace_apply_edit(types.ApplyWorkspaceEditParams(edit))


def _hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    buffer = ls.buffers.get(params.text_document.uri)
    if buffer is None:
        return None
    notebook = ls.notebook_with(buffer.uri)
    convention = ls.checker.convention_of(notebook.buffer if notebook else buffer)
    found = hover_at(buffer, params.position, convention, as_markdown=ls.client.prefers_markdown)
    return ls.structured(found, types.Hover) if found else None


def new_server(plugins: tuple[str, ...], new_project: NewProject) -> Server:
    server = Server(plugins, new_project)
    server.feature(types.INITIALIZE)(_initialize)
    server.feature(types.INITIALIZED)(_initialized)
    server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)(_folders_changed)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_opened)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_changed)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_closed)
    server.feature(types.NOTEBOOK_DOCUMENT_DID_OPEN)(_notebook_opened)
    server.feature(types.NOTEBOOK_DOCUMENT_DID_CHANGE)(_notebook_changed)
    server.feature(types.NOTEBOOK_DOCUMENT_DID_CLOSE)(_notebook_closed)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(_saved)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(_files_changed)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    return server


def start(plugins: tuple[str, ...], new_project: NewProject, client_process: int | None) -> int:
    """Serve until the client leaves, and return the exit code."""
    if sys.stdin is None or sys.stdout is None:
        raise UsageError("the server needs standard input and output, but one is closed")
    server = new_server(plugins, new_project)
    # The client is told of each error. pygls would also print a traceback, even for bad input.
    logging.getLogger("pygls").addHandler(logging.NullHandler())
    reader = Reader(sys.stdin.fileno())
    if client_process:
        when_gone(client_process, reader.close)
    loop = Loop(server, reader, Writer(sys.stdout.fileno()))
    # A plugin that prints must not write into the protocol's stream.
    with contextlib.redirect_stdout(sys.stderr):
        return loop.run()
