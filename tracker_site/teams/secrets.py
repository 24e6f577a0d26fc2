"""Secrets that are shown once and stored only as digests."""

import hashlib
import secrets


def new_secret() -> str:
    """256 random bits that are safe in an address, a header and a shell."""
    return secrets.token_hex(32)


def digest_of(secret: str) -> str:
    """What is stored of a secret. It cannot be guessed, so the hash needs neither salt nor slowness."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
