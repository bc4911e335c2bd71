"""What the editor says that it supports, and how diagnostics and actions are fitted to that."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lsprotocol import types

from kibilint.model.rule import Rule
from kibilint.server.buffers import Buffer
from kibilint.units.labels import Topic

# Replaces a code action in an editor that takes only commands. Its argument is the edit.
APPLY_EDIT = "kibilint.applyEdit"


@dataclass(frozen=True)
class Client:
    has_related_information: bool
    has_code_description: bool
    has_unnecessary_tag: bool
    has_action_literals: bool
    has_preferred_actions: bool
    has_document_changes: bool
    applies_edits: bool
    prefers_markdown: bool
    watches_files: bool

    @classmethod
    def of(cls, capabilities: types.ClientCapabilities) -> "Client":
        diagnostics = _get(capabilities, "text_document.publish_diagnostics")
        actions = _get(capabilities, "text_document.code_action")
        workspace = capabilities.workspace
        tags = _get(diagnostics, "tag_support.value_set") or []
        hover_formats = _get(capabilities, "text_document.hover.content_format")
        return cls(
            has_related_information=bool(_get(diagnostics, "related_information")),
            has_code_description=bool(_get(diagnostics, "code_description_support")),
            has_unnecessary_tag=types.DiagnosticTag.Unnecessary in tags,
            has_action_literals=bool(_get(actions, "code_action_literal_support")),
            has_preferred_actions=bool(_get(actions, "is_preferred_support")),
            has_document_changes=bool(_get(workspace, "workspace_edit.document_changes")),
            applies_edits=bool(_get(workspace, "apply_edit")),
            prefers_markdown=bool(hover_formats) and hover_formats[0] == types.MarkupKind.Markdown,
            watches_files=bool(_get(workspace, "did_change_watched_files.dynamic_registration")),
        )

    @property
    def needs_commands(self) -> bool:
        """A command can only ask the client to apply an edit, so without that it is of no use."""
        return self.applies_edits and not self.has_action_literals

    def diagnostic(self, full: dict[str, Any], rules: Mapping[str, Rule]) -> dict[str, Any]:
        """`full` is a diagnostic as the `lsp` format writes it."""
        fitted = dict(full)
        if not self.has_related_information:
            del fitted["relatedInformation"]
        if self.has_unnecessary_tag and Topic.IGNORES in rules[full["code"]].looks_for:
            fitted["tags"] = [types.DiagnosticTag.Unnecessary]
        if self.has_code_description:
            page = os.path.abspath(rules[full["code"]].page_path)
            if os.path.isfile(page):
                fitted["codeDescription"] = {"href": Path(page).as_uri()}
        return fitted

    def workspace_edit(
        self, edits: Mapping[str, Any], buffers: Mapping[str, Buffer]
    ) -> dict[str, Any]:
        """With the version, the editor can refuse an edit to text that has changed since."""
        if not self.has_document_changes:
            return {"changes": dict(edits)}
        documents = ({"uri": uri, "version": buffers[uri].version} for uri in edits)
        pairs = zip(documents, edits.values(), strict=True)
        return {"documentChanges": [{"textDocument": each, "edits": own} for each, own in pairs]}


def _get(capabilities: object, path: str) -> Any:
    """None if the client left out any step of a dotted path."""
    for name in path.split("."):
        capabilities = getattr(capabilities, name, None)
    return capabilities
