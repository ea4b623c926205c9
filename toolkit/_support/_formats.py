"""The versions of stored files, and the migrations between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ._errors import InputError
from ._types import FilePath

Document = dict[str, Any]


@dataclass(frozen=True)
class FileFormat:
    """A kind of stored file.

    `migrations` holds one function for each change of the format: the first turns a document of version 1
    into one of version 2, and so on. Adding one raises the `version`.
    """

    kind: str
    migrations: Sequence[Callable[[Document], Document]] = ()

    @property
    def version(self) -> int:
        """The version that this release writes."""
        return 1 + len(self.migrations)

    def stamped(self, document: Document) -> Document:
        """The document with its version in front."""
        return {"format_version": self.version, **document}

    def upgraded(self, document: Document, path: FilePath | None = None, line: int | None = None) -> Document:
        """A document of this or any earlier version, as one of this version."""
        version = document.get("format_version")
        if isinstance(version, float) and version.is_integer():
            version = int(version)
        if type(version) is not int or version < 1:
            cause = f"the {self.kind}'s format_version must be a whole number from 1, not {version!r:.40}"
            raise InputError(cause, path, line)
        if version > self.version:
            cause = f"the {self.kind}'s format_version, {version}, is newer than this release reads"
            raise InputError(f"{cause} ({self.version}); upgrade wildtune", path, line)
        for migrate in self.migrations[version - 1 :]:
            document = migrate(document)
        return document | {"format_version": self.version}
