"""NATS's Ed25519 keys and JWTs, made with openssl."""
import base64
import binascii
import json
import os
import subprocess

PKCS8_HEAD = bytes.fromhex("302e020100300506032b657004220420")
LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def openssl(*arguments):
    return subprocess.run(["openssl", *arguments], check=True, capture_output=True,
                          timeout=60).stdout


def spell(letters, raw):
    """Base 32 that begins with these letters, and ends in a checksum."""
    bits = sum(LETTERS.index(letter) << (11 - 5 * i) for i, letter in enumerate(letters))
    data = bits.to_bytes(2, "big")[:len(letters)] + raw
    checksum = binascii.crc_hqx(data, 0).to_bytes(2, "little")
    return base64.b32encode(data + checksum).decode().rstrip("=")


def base64url(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


class Key:
    """Its kind is O for an operator's, A for an account's, or U for a user's."""

    def __init__(self, kind, folder):
        secret = os.urandom(32)
        self.file = folder / f"{os.urandom(4).hex()}.der"
        self.file.write_bytes(PKCS8_HEAD + secret)
        self.seed = spell("S" + kind, secret)
        self.public = spell(kind, openssl("pkey", "-in", self.file, "-inform", "DER", "-pubout",
                                          "-outform", "DER")[-32:])

    def vouch(self, subject, **claims):
        parts = ({"typ": "JWT", "alg": "ed25519-nkey"},
                 {"iss": self.public, "sub": subject.public, "nats": {"version": 2, **claims}})
        signed = self.file.with_suffix(".jwt")
        signed.write_text(".".join(base64url(json.dumps(part).encode()) for part in parts))
        return signed.read_text() + "." + base64url(
            openssl("pkeyutl", "-sign", "-rawin", "-inkey", self.file, "-keyform", "DER",
                    "-in", signed))

    def credentials(self, jwt):
        return "".join(f"-----BEGIN {label}-----\n{text}\n------END {label}------\n\n"
                       for label, text in (("NATS USER JWT", jwt), ("USER NKEY SEED", self.seed)))
