"""Names as keys that are safe in a file's name, a Kaldi table and sclite's files."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable

# Also what would hide a file, pass for an option, be dropped by Windows, or name one of its devices.
_UNSAFE = re.compile(r"[^A-Za-z0-9_.-]|\A[.-]|\.\Z|\A(?=(?i:con|prn|aux|nul|com\d|lpt\d)(?:\.|\Z)).")
_CAPITAL = re.compile(r"(%[0-9A-F]{2})|[A-Z]")
_LONGEST = 120
_HASH_DIGITS = 24


def safe_keys(names: Iterable[str]) -> dict[str, str]:
    """A key for each name, distinct even where case is ignored. A plain name is its own key."""
    keys = {name: _UNSAFE.sub(percent_encoded, name) for name in names}
    alike = Counter(key.lower() for key in keys.values())
    for name, key in keys.items():
        if alike[key.lower()] > 1:
            key = _CAPITAL.sub(lambda found: found[1] or percent_encoded(found), key)
        if not 0 < len(key) <= _LONGEST:
            key = f"{key[: _LONGEST - _HASH_DIGITS - 1]}+{hashlib.sha256(key.encode()).hexdigest()[:_HASH_DIGITS]}"
        keys[name] = key
    return keys


def percent_encoded(found: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in found[0].encode(errors="surrogatepass"))
