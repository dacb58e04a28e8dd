#!/usr/bin/env python3
"""Stand in for a daemon on another machine: acknowledge each batch unread, at almost no cost.

usage: sink.py SOCKET
"""
import socketserver
import sys
import time
from collections.abc import Iterator
from typing import BinaryIO

PREAMBLE_SIZE, WIRE_VERSION = 8, 1
HELLO, BATCH, PROBE = 1, 2, 3
WELCOME, ACK, ECHO = 1, 2, 3


def varint(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7f | 0x80]) + varint(number >> 7)


def field(number: int, integer: int) -> bytes:
    return varint(number << 3) + varint(integer)


def reply(kind: int, body: bytes) -> bytes:
    frame = varint(kind << 3 | 2) + varint(len(body)) + body
    return len(frame).to_bytes(4, "big") + frame


def frames(stream: BinaryIO) -> Iterator[bytes]:
    stream.read(PREAMBLE_SIZE)
    while length := stream.read(4):
        yield stream.read(int.from_bytes(length, "big"))


class Node(socketserver.StreamRequestHandler):
    def handle(self) -> None:
        batches = 0
        for frame in frames(self.rfile):
            kind = frame[0] >> 3
            if kind == HELLO:
                self.wfile.write(reply(WELCOME, field(1, WIRE_VERSION)))
            elif kind == PROBE:
                # An Echo begins with the Probe's body, which follows a tag and a length.
                self.wfile.write(reply(ECHO, frame[2:] + field(2, 2 * time.time_ns())))
            elif kind == BATCH:
                batches += 1
                self.wfile.write(reply(ACK, field(1, batches)))
        print(f"a node left after {batches} batches", flush=True)


def main() -> None:
    with socketserver.ThreadingUnixStreamServer(sys.argv[1], Node) as server:
        print("listening", flush=True)
        server.serve_forever()


if __name__ == "__main__":
    main()
