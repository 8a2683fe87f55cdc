"""Writes a grey picture that no usual program would.

odd_still.py png WIDTH HEIGHT BYTES MARKS   x.png, with so many bytes of rows and marks in its XMP
odd_still.py tiff TAG=NUMBER ...            x.tif, of 8x8 pixels but for these tags
"""
import struct
import sys
import zlib
from pathlib import Path

MARK = (b'<rdf:Description xmlns:GPano="http://ns.google.com/photos/1.0/panorama/"'
        b' GPano:ProjectionType="equirectangular"/>')


def chunk(kind: bytes, body: bytes) -> bytes:
    return struct.pack('>I', len(body)) + kind + body + struct.pack('>I', zlib.crc32(kind + body))


def png(width: int, height: int, size: int, marks: int) -> bytes:
    xmp = (b'<x:xmpmeta xmlns:x="adobe:ns:meta/">'
           b'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
           + MARK * marks + b'</rdf:RDF></x:xmpmeta>')
    return (b'\x89PNG\r\n\x1a\n' + chunk(b'IHDR', struct.pack('>IIB4x', width, height, 8))
            + chunk(b'iTXt', b'XML:com.adobe.xmp' + bytes(5) + xmp)
            + chunk(b'IDAT', zlib.compress(bytes(size))) + chunk(b'IEND', b''))


def tiff(changes: dict[int, int]) -> bytes:
    strip = {} if 322 in changes else {273: 8, 279: 64}
    tags = {256: 8, 257: 8, 258: 8, 259: 1, 262: 1, **strip, **changes}
    entries = b''.join(struct.pack('<HHII', tag, 4, 1, tags[tag]) for tag in sorted(tags))
    return b'II*\0' + struct.pack('<I64xH', 72, len(tags)) + entries + bytes(4)


def main(kind: str, *words: str) -> None:
    if kind == 'png':
        Path('x.png').write_bytes(png(*map(int, words)))
    else:
        pairs = (word.split('=') for word in words)
        Path('x.tif').write_bytes(tiff({int(tag): int(number) for tag, number in pairs}))


if __name__ == '__main__':
    main(*sys.argv[1:])
