"""Text as editors and spreadsheets save it."""

import codecs
import io
import re
import zlib
from contextlib import suppress
from pathlib import Path

from splashdown.errors import InputError
from splashdown.text.messages import printable, warn_once

MAX_FILE_BYTES = 5_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(0x80, 0x100)}
"""From what "surrogateescape" makes of each."""
_ZIP = b"PK\x03\x04"
_BINARY = {
    _ZIP: ", but an archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": ", but a workbook; save the sheet as CSV",
    b"SQLite format": ", but a GeoPackage; export the layer as GeoJSON",
    b"\x00\x00\x27\x0a": ", but a shapefile; export the layer as GeoJSON",
}
"""What a file is that starts so."""
_SHOWN = 50
"""Characters of a doubtful line."""
_LOOKALIKES = str.maketrans(
    {"\u00a0": " ", "\u202f": " ", "\u2212": "-", "\ufeff": None, "\u200b": None, "\x1a": None}
)


def read_text(path: Path, limit: int = MAX_FILE_BYTES) -> str:
    """A file's text, whatever its encoding, with "\\n" for its line ends. A KMZ gives its KML."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if data.startswith(_ZIP) and path.suffix.lower() == ".kmz" and len(data) <= limit:
        data = _kml_within(path, data, limit)
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // 10**6} MB")
    try:
        text, assumed = _decode(data)
    except UnicodeError:
        text, assumed = None, None
    if text is None or re.search(r"[\x00-\x08]", text):
        advice = (advice for start, advice in _BINARY.items() if data.startswith(start))
        raise InputError(f"{path}: not text{next(advice, '; save it as UTF-8 text')}")
    text = re.sub(r"\r+\n?", lambda ends: "\n" if "\n" in ends[0] else "\n" * len(ends[0]), text)
    if assumed:
        _warn_of_encoding(path, text, assumed)
        text = text.translate(_STRAY_BYTES)
    return text.translate(_LOOKALIKES)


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


def _decode(data: bytes) -> tuple[str, str | None]:
    """The text and, if the file does not show its encoding, the one that is assumed.

    The bytes in doubt are left as surrogates.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), None
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:
        return data.decode("utf-16-be" if even > odd else "utf-16-le"), None
    body = data.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeError):
        return body.decode("utf-8"), None
    if declared := _XML_ENCODING.match(body):
        with suppress(LookupError, UnicodeError):
            if (text := body.decode(declared[1].decode())).lstrip().startswith("<?xml"):
                return text, None
    valid = body.decode("utf-8", "ignore")
    stray = len(body) - len(valid.encode())
    accented = len(valid) - len(valid.encode("ascii", "ignore"))
    if accented >= stray or body != data:
        return body.decode("utf-8", "surrogateescape"), "UTF-8, with its stray bytes as cp1252"
    return body.decode("ascii", "surrogateescape"), "cp1252 (Western European Windows)"


def _warn_of_encoding(path: Path, text: str, assumed: str) -> None:
    place = next(re.finditer(r"[\udc80-\udcff]", text)).start()
    start = max(text.rfind("\n", 0, place) + 1, place - _SHOWN // 2)
    shown = printable(text[start : start + _SHOWN].translate(_STRAY_BYTES).partition("\n")[0])
    line = text.count("\n", 0, place) + 1
    warn_once(
        f"{path}: not valid UTF-8, so read as {assumed}; line {line} gives '{shown.strip()}'. "
        "If a name comes out wrong, save the file as UTF-8"
    )
