"""Gives an MP4 what FFmpeg cannot write. Its index must come last.

edit_mp4.py FILE cuts START,LENGTH ...   shows these stretches, in seconds
edit_mp4.py FILE crop WIDTH HEIGHT X Y   a clean aperture, so far from the centre
edit_mp4.py FILE mark NAME               an atom that describes the frames, as Dolby Vision 9's does
"""
import struct
import sys
from collections.abc import Callable
from pathlib import Path

Change = Callable[[bytes], bytes]

# The bytes that come before an atom's children.
OWN_BYTES = {b'stsd': 8, b'avc1': 78}


def atom(kind: bytes, body: bytes) -> bytes:
    return struct.pack('>I', 8 + len(body)) + kind + body


def rewrite(data: bytes, path: list[bytes], change: Change) -> bytes:
    """Changes the body of every atom at a path."""
    if not path:
        return change(data)
    result = b''
    while data:
        size = int.from_bytes(data[:4], 'big')
        kind, body, data = data[4:8], data[8:size], data[size:]
        if kind == path[0]:
            own = OWN_BYTES.get(kind, 0)
            body = body[:own] + rewrite(body[own:], path[1:], change)
        result += atom(kind, body)
    return result


def cut(track: bytes, stretches: list[list[float]]) -> bytes:
    rate, = struct.unpack_from('>I', track, track.index(b'mdhd') + 16)

    def edit_list(old: bytes) -> bytes:
        first, = struct.unpack_from('>I', old, 12)
        return struct.pack('>II', 0, len(stretches)) + b''.join(
            struct.pack('>III', round(length * 1000), first + round(start * rate), 1 << 16)
            for start, length in stretches)

    return rewrite(track, [b'edts', b'elst'], edit_list)


def main(name: str, what: str, *words: str) -> None:
    data = Path(name).read_bytes()
    if what == 'cuts':
        stretches = [[float(number) for number in word.split(',')] for word in words]
        data = rewrite(data, [b'moov', b'trak'], lambda track: cut(track, stretches))
    else:
        mark = (atom(words[0].encode(), b'\1\0\x12\x0d\x20' + bytes(19)) if what == 'mark' else
                atom(b'clap', b''.join(struct.pack('>ii', int(word), 1) for word in words)))
        path = b'moov trak mdia minf stbl stsd avc1'.split()
        data = rewrite(data, path, lambda children: children + mark)
    Path(name).write_bytes(data)


if __name__ == '__main__':
    main(*sys.argv[1:])
