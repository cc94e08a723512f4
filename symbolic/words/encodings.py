"""Text as people save it: Unicode of any width, or the code page of their language."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN = "cp1252"
_LATIN = (_WESTERN, "cp1250", "cp1254", "cp1257", "iso8859-2", "mac-roman")
_EAST_ASIAN = ("cp932", "euc-jp", "gb18030", "big5", "cp949")
_OTHER_ALPHABETS = ("cp1251", "koi8-r", "cp1253", "cp1255", "cp1256", "cp874")  # their words have no ASCII letter
_WESTERN_PUNCTUATION = frozenset("…‘’“”–—´\xa0".encode(_WESTERN))


def encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) > 4 * min(even, odd) + len(data) // 20:  # the high bytes of spaces, digits and Latin letters
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data + b" " * (len(data) < 200))  # a long one may be cut off
    except UnicodeDecodeError:
        return _code_page(data)
    return "utf-8"


def _code_page(data: bytes) -> str:
    if _WESTERN_PUNCTUATION.issuperset(byte for byte in data if byte > 127):  # too little to tell a language by
        return _WESTERN
    import chardet  # slow to load, and seldom needed

    pages = _LATIN + _EAST_ASIAN + _OTHER_ALPHABETS * bool(re.search(rb"[\x80-\xff]{3}", data))
    return chardet.detect(data, include_encodings=pages, compat_names=False)["encoding"] or _WESTERN
