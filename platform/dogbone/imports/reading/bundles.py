"""Many files as one: a ZIP archive, usually of specimens' curves."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import PurePosixPath

from dogbone.errors import InputError
from dogbone.text import gettext as _

from . import limits
from .findings import Findings, shorten
from .types import Reading, ReadOptions

_TABLES = {".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods", ".asc", ".tra", ".raw"}


def bundle(files: Iterable[tuple[str, bytes]]) -> tuple[str, bytes]:
    """A name and a content that stand for these files."""
    named, size = [], 0
    for name, content in files:
        named.append((name, content))
        _check_size(len(named), size := size + len(content))
    if len(named) == 1:
        return named[0]
    packed, taken = io.BytesIO(), set()
    with zipfile.ZipFile(packed, "w") as archive:
        for number, (name, content) in enumerate(named, 1):
            path = PurePosixPath(name)
            stem = f"{path.stem} ({number})" if path.stem in taken else path.stem
            taken.add(stem)
            suffix = path.suffix if path.suffix.lower() in _TABLES else ".txt"
            archive.writestr(zipfile.ZipInfo(stem + suffix), content, zipfile.ZIP_DEFLATED)
    return _("{name} and {count} more.zip").format(
        name=named[0][0][:200], count=len(named) - 1
    ), packed.getvalue()


def _check_size(count: int, size: int) -> None:
    if count > limits.MAX_FILES or size > limits.MAX_UNPACKED_BYTES:
        message = _("The limit is {count} files and {size} MB at once. Import them in several parts.")
        raise InputError(message.format(count=limits.MAX_FILES, size=limits.MAX_UNPACKED_BYTES >> 20))


def members(data: bytes) -> list[tuple[str, bytes]]:
    """The tables in an archive. Empty for anything else, such as a workbook."""
    if not data.startswith(b"PK\x03\x04"):
        return []
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                return []
            paths = {part: PurePosixPath(part.filename) for part in archive.infolist()}
            parts = [
                p for p, path in paths.items() if path.suffix.lower() in _TABLES and path.name[0] not in ".~"
            ]
            _check_size(len(parts), sum(part.file_size for part in parts))
            stems = [paths[part].stem for part in parts]
            found = []
            for part in parts:  # machines give each specimen a folder, and all their files one name
                name = (
                    part.filename.replace("/", " ") if stems.count(paths[part].stem) > 1 else paths[part].name
                )
                with archive.open(part) as file:
                    found.append((name, file.read(part.file_size)))
            return found
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, OSError, EOFError):
        return []


def read_each(
    files: list[tuple[str, bytes]], read: Callable[[bytes, ReadOptions, str], Reading], findings: Findings
) -> None:
    """All take the same answers. Their tests are numbered in turn, in place of rows."""
    whole, options = findings.reading, findings.options
    whole.from_several_files = True
    for name, content in files:
        reading = read(content, options, name)
        label = shorten(name)
        for problem in reading.problems[:3]:
            findings.problem(f"{label}: {problem.message}", problem.row, problem.column, problem.value)
        for question in reading.questions:
            if all(question.key != asked.key for asked in whole.questions):
                message = _("{name}: {question} The answer holds for every file.")
                whole.questions.append(
                    replace(question, message=message.format(name=label, question=question.message))
                )
        for notice in reading.warnings:
            if all(notice.code != given.code for given in whole.warnings):
                whole.warnings.append(
                    notice
                    if notice.code == "curve_peak"
                    else replace(notice, message=f"{label}: {notice.message}")
                )
        if whole.records and reading.records and reading.names_unit != whole.names_unit:
            findings.problem(_("{name}: only some of the files name a unit. Give it.").format(name=label))
        whole.names_unit = reading.names_unit if reading.records else whole.names_unit
        whole.records += reading.records
        whole.unfinished += reading.unfinished
        if len(whole.records) > limits.MAX_ROWS:
            raise limits.too_many_rows()
        if reading.columns and not (whole.columns and whole.unit):
            whole.columns, whole.geometry = reading.columns, reading.geometry
            whole.unit, whole.quantity, whole.measure = reading.unit, reading.quantity, reading.measure
            options = replace(options, unit=whole.unit, quantity=whole.quantity, measure=whole.measure)
    for number, record in enumerate([*whole.records, *whole.unfinished], 1):
        record.row, record.order = number, None
