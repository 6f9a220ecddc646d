"""Finds the files of an import, in folders and zip archives."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from apps.sheets.dataset import BadInput, File
from apps.sheets.formats import limits
from apps.text import _

_TABLE_SUFFIXES = {".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
_OTHER_INPUTS = {".zip", ".dat", ".mzn", ".dzn", ".numbers"}
_PAPERWORK = {"license", "licence", "readme", "copying", "notice", "changelog"}
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_UTF8_NAMES = 0x800


def files_at(path: Path, *, but: Iterable[Path] = ()) -> list[File]:
    """One file, or the files of a folder that may hold tables, `but` for those that serve another purpose."""
    try:
        folder = path.is_dir()
        paths = sorted(p for p in path.iterdir() if _wanted(p.name) and p.is_file()) if folder else [path]
        taken = {each.resolve() for each in but} if folder else ()
        paths = [each for each in paths if each.resolve() not in taken]
        if not paths:
            raise limits.refusal(str(path), _("The folder holds no CSV file and no workbook."))
        sizes = {each.name: each.stat().st_size for each in paths}
        for name, size in sizes.items():
            limits.check_file(name, size)
        limits.check_unpacked(str(path), sum(sizes.values()), len(paths))
        return [_load(each) for each in paths]
    except FileNotFoundError:
        raise limits.refusal(str(path), _("There is no such file or folder.")) from None
    except OSError as error:
        message = _("The file cannot be opened: {reason}.", reason=error.strerror)
        raise limits.refusal(str(error.filename or path), message) from None


def is_zip(file: File) -> bool:
    return file.content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


@contextmanager
def archive_of(file: File) -> Iterator[zipfile.ZipFile]:
    """A zip archive or zipped workbook that is known to unpack within the limits."""
    # Listing an archive costs memory for each entry, so the entries are counted first.
    limits.check_unpacked(file.name, 0, file.content.count(b"PK\x01\x02"))
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            entries = archive.infolist()
            limits.check_unpacked(file.name, sum(entry.file_size for entry in entries))
            # Other methods unpack without bound, whatever size the archive states.
            if any(e.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for e in entries):
                raise limits.refusal(
                    file.name, _("The archive is packed in an unusual way. Unpack it first.")
                )
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        message = _("The file is damaged or protected by a password. Save it again without one.")
        raise limits.refusal(file.name, message) from None


def unpacked(file: File) -> list[File]:
    """The files in a zip archive. Any other file, a workbook too, stands for itself."""
    limits.check_file(file.name, len(file.content))
    if not is_zip(file):
        return [file]
    with archive_of(file) as archive:
        if _WORKBOOK_PARTS & set(archive.namelist()):
            return [file]
        members = []
        for entry in archive.infolist():
            path = PurePosixPath(_name_of(entry).replace("\\", "/"))
            if not entry.is_dir() and _wanted(path.name) and "__MACOSX" not in path.parts:
                limits.check_file(str(path), entry.file_size)
                with archive.open(entry) as member:
                    members.append(File(str(path), member.read(entry.file_size + 1)))
    if not members:
        raise limits.refusal(file.name, _("The archive holds no CSV file and no workbook."))
    return members


def unpacked_size(file: File) -> int:
    """The bytes that reading a file goes through. None of them, if it is refused at first sight."""
    if not is_zip(file):
        return len(file.content)
    with suppress(BadInput), archive_of(file) as archive:
        return sum(entry.file_size for entry in archive.infolist())
    return 0


def _name_of(entry: zipfile.ZipInfo) -> str:
    """macOS writes names in UTF-8 without saying so."""
    if entry.flag_bits & _UTF8_NAMES:
        return entry.filename
    try:
        return entry.filename.encode("cp437").decode()
    except UnicodeError:
        return entry.filename


def _wanted(name: str) -> bool:
    path = PurePosixPath(name.lower())
    if name.startswith((".", "~$")) or path.stem in _PAPERWORK:
        return False
    return path.suffix in _TABLE_SUFFIXES | _OTHER_INPUTS


def _load(path: Path) -> File:
    with path.open("rb") as stream:
        content = stream.read(limits.FILE_BYTES + 1)  # a pipe states no size
    limits.check_file(path.name, len(content))
    return File(path.name.encode(errors="replace").decode(), content)
