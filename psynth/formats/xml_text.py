"""Users' text inside XML."""

import re

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def legal(text: str) -> str:
    """XML 1.0 cannot hold control characters, even escaped."""
    return _ILLEGAL.sub("\ufffd", text)
