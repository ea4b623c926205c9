"""Whether a video file is as long as its own structure says.

A frame count cannot tell: most containers estimate it from a duration, which includes the sound.
"""

from collections.abc import Callable
from pathlib import Path

_HEADER = 24  # bytes, enough for any chunk's


def is_cut_short(path: Path) -> bool:
    """Walk the chunks of an MP4, AVI, Matroska, ASF or FLV file. Other containers state no length."""
    size, place = path.stat().st_size, 0
    with path.open("rb") as file:
        if not (measure := _measure_for(file.read(_HEADER))):
            return False
        end = 0  # of the outermost chunk
        while place < size:
            file.seek(place)
            step, length = measure(file.read(_HEADER).ljust(_HEADER, b"\0"))
            if not step:  # not a chunk: padding or a maker's note after the last one, or else damage
                return place < end
            place, end = place + step, max(end, place + length)
    return end > size


def _measure_for(start: bytes) -> Callable[[bytes], tuple[int, int]] | None:
    """The function that gives, from a chunk's header, the bytes to the next header and to the chunk's end."""
    if start[4:8] in (b"ftyp", b"moov", b"mdat", b"wide", b"free"):
        return _mp4
    return {b"RIFF": _avi, b"\x1aE\xdf\xa3": _matroska, b"0&\xb2u": _asf, b"FLV\x01": _flv}.get(start[:4])


def _mp4(header: bytes) -> tuple[int, int]:
    length = int.from_bytes(header[:4])
    length = int.from_bytes(header[8:16]) if length == 1 else length
    return (length, length) if header[4:8].isalnum() else (0, 0)


def _avi(header: bytes) -> tuple[int, int]:
    length = 8 + int.from_bytes(header[4:8], "little")
    if header[:4] in (b"RIFF", b"LIST"):
        return 12, length if length < 2**32 else 0  # a stream's length is left open
    return (length + length % 2, length) if header[:4].strip().isalnum() else (0, 0)


def _matroska(header: bytes) -> tuple[int, int]:
    name = 9 - header[0].bit_length()  # each of the two fields gives its own length by its leading zeros
    field = 9 - header[name].bit_length()
    if name > 4 or field > 8:
        return 0, 0
    unknown = (1 << 7 * field) - 1
    length = int.from_bytes(header[name : name + field]) & unknown
    if length == unknown:
        return name + field, 0
    is_segment = header.startswith(b"\x18S\x80g")
    return name + field + (0 if is_segment else length), name + field + length


def _asf(header: bytes) -> tuple[int, int]:
    length = int.from_bytes(header[16:24], "little")
    return length, length


def _flv(header: bytes) -> tuple[int, int]:
    length = 13 if header.startswith(b"FLV") else 15 + int.from_bytes(header[1:4])
    return length, length
