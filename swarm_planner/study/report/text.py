"""Users' words, made safe to show."""

import unicodedata

_UNPRINTABLE = ("Cc", "Cs", "Cn")  # controls, the bytes of a name that is not UTF-8, and non-characters


def printable(text: str) -> str:
    return "".join("\ufffd" if unicodedata.category(each) in _UNPRINTABLE else each for each in text)
