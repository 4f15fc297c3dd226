"""Text as editors and spreadsheets save it."""

import io
import math
import re
import zlib
from pathlib import Path

import charset_normalizer

from splashdown.errors import InputError
from splashdown.text.messages import warn_once

MAX_FILE_BYTES = 5_000_000

_RANKS = {"utf_8": 0, "utf_16": 0, "utf_32": 0, "cp1252": 1, "latin_1": 2}
_RANKS |= {"utf_16_le": 3, "utf_16_be": 3}
"""Of the encodings that fit a file, the lowest rank wins. The library's own ranking is made for
prose: it takes some short cp1252 files for Chinese in UTF-16, and some UTF-8 for cp1252."""
_BINARY = re.compile(r"[\x00-\x08]")
_LOOKALIKES = str.maketrans(
    {"\u00a0": " ", "\u202f": " ", "\u2212": "-", "\ufeff": None, "\u200b": None, "\x1a": None}
) | dict.fromkeys(range(0x80, 0xA0), "\ufffd")  # Latin-1's control codes, which YAML refuses


def read_text(path: Path, limit: int = MAX_FILE_BYTES) -> str:
    """A file's text, whatever its encoding, with "\\n" for its line ends. A KMZ gives its KML."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if data.startswith(b"PK\x03\x04") and path.suffix.lower() == ".kmz" and len(data) <= limit:
        data = _kml_within(path, data, limit)
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // 10**6} MB")
    found = charset_normalizer.from_bytes(data, cp_isolation=list(_RANKS), threshold=math.inf)
    texts = [m for match in found for m in (match, *match.submatch) if not _BINARY.search(str(m))]
    if not texts:
        layers = {b"SQLi": "a GeoPackage", b"\x00\x00\x27\x0a": "a shapefile"}
        if kind := layers.get(data[:4]):
            raise InputError(f"{path}: not text, but {kind}; export the layer as GeoJSON")
        raise InputError(f"{path}: not text; unpack an archive, and save a workbook as CSV")
    best = min(texts, key=lambda match: _RANKS[match.encoding])
    if not best.encoding.startswith("utf"):
        warn_once(f"{path}: read as {best.encoding}; if a name comes out wrong, save it as UTF-8")
    return re.sub(r"\r(\r?\n)?", "\n", str(best)).translate(_LOOKALIKES)


def _kml_within(path: Path, data: bytes, limit: int) -> bytes:
    """GDAL puts each layer in a file of its own, beside one that only links to them."""
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [m for m in archive.infolist() if m.filename.lower().endswith(".kml")]
            if sum(member.file_size for member in members) > limit:
                raise InputError(f"{path}: unpacks to more than the limit of {limit // 10**6} MB")
            if any(member.compress_type > zipfile.ZIP_DEFLATED for member in members):
                raise NotImplementedError  # the other methods unpack without a bound
            contents = [archive.open(member).read(limit) for member in members]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        raise InputError(f"{path}: this KMZ cannot be unpacked; save it as KML") from None
    layers = [content for content in contents if b"Placemark" in content]
    if len(layers) != 1:
        raise InputError(f"{path}: holds {len(layers)} layers of placemarks; save them as one KML")
    return layers[0]
