"""Zone files that are not text: shapefiles, GeoPackages, and zip archives of those or of KML."""

import glob
import io
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path, PurePath

from splashdown.errors import InputError
from splashdown.text.reading import decode, read_bytes

_ZIP = b"PK\x03\x04"
_SIGNATURES = {".shp": b"\x00\x00\x27\x0a", ".gpkg": b"SQLite format 3\x00"}
_SIDECARS = (".shx", ".dbf", ".prj", ".cpg", ".gpkg-wal")
"""While QGIS has a GeoPackage open, the edits that were last saved are in its write-ahead log."""
_TEXTS = (".kml", ".geojson")


def is_binary(data: bytes) -> bool:
    return data.startswith((_ZIP, *_SIGNATURES.values()))


def binary_as_text(path: Path, data: bytes, limit: int) -> str:
    """KML or GeoJSON. `data` is the content of `path`, and no file may be larger than `limit`."""
    files = (
        _unpacked(path, data, limit) if data.startswith(_ZIP) else _with_sidecars(path, data, limit)
    )
    data_sets = sorted(file for file in files if _suffix(file) in _SIGNATURES)
    # In a KMZ, GDAL puts each layer in a file of its own, beside one that only links to them.
    texts = [
        content
        for file, content in files.items()
        if _suffix(file) == ".geojson" or (_suffix(file) == ".kml" and b"Placemark" in content)
    ]
    if len(texts) + bool(data_sets) != 1:
        raise InputError(f"{path}: must hold one layer of KML, or only shapefiles and GeoPackages")
    if texts:
        return decode(texts[0], path)
    if text := "".join(_as_geojson(path, main, files) for main in data_sets):
        return text
    raise InputError(f"{path}: has no layer of polygons")


def _as_geojson(path: Path, main: PurePath, files: Mapping[PurePath, bytes]) -> str:
    from splashdown.geography.zone_files.layers import layers_as_geojson  # GDAL is slow to import

    if not files[main].startswith(_SIGNATURES[_suffix(main)]):
        raise InputError(f"{path}: {main.name!r} is neither a shapefile nor a GeoPackage")
    sidecars = {
        _suffix(file): content
        for file, content in files.items()
        if file.with_suffix(main.suffix) == main and _suffix(file) in _SIDECARS
    }
    return layers_as_geojson(str(path), main.stem, sidecars | {_suffix(main): files[main]})


def _with_sidecars(path: Path, data: bytes, limit: int) -> dict[PurePath, bytes]:
    suffix = ".shp" if data.startswith(_SIGNATURES[".shp"]) else ".gpkg"
    path = path.resolve() if suffix == ".gpkg" else path  # SQLite keeps its log by the real file
    return {path.with_suffix(suffix): data} | {
        file: read_bytes(file, limit)
        for file in path.parent.glob(f"{glob.escape(path.stem)}.*")
        if file.stem == path.stem and _suffix(file) in _SIDECARS
    }


def _unpacked(path: Path, data: bytes, limit: int) -> dict[PurePath, bytes]:
    """The archive's files that can bear on zones. A `._NAME` is metadata from macOS."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {
                file: member
                for member in archive.infolist()
                if _suffix(file := PurePath(member.filename)) in (*_SIGNATURES, *_SIDECARS, *_TEXTS)
                and not file.name.startswith("._")
            }
            if sum(member.file_size for member in members.values()) > limit:
                raise InputError(f"{path}: unpacks to more than the limit of {limit // 10**6} MB")
            if any(member.compress_type > zipfile.ZIP_DEFLATED for member in members.values()):
                raise NotImplementedError  # the other methods unpack without a bound
            return {file: archive.open(member).read(limit) for file, member in members.items()}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        raise InputError(f"{path}: this archive cannot be read; unpack it") from None


def _suffix(file: PurePath) -> str:
    return file.suffix.lower()
