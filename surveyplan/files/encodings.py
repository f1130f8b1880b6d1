"""From bytes in any encoding, with any line end, to UTF-8 with line feeds."""

import codecs
import re
import unicodedata
from itertools import pairwise

from solver.errors import InputError
from surveyplan.files.sources import File
from surveyplan.files.translation import gettext

# The UTF-32 marks begin with the UTF-16 ones, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# The accented letters that occur together in one language, for the Latin code pages.
_WESTERN = ("áéíóúñü", "àâçéèêëîïôùûüœ", "áàâãçéêíóôõú", "äöüßé", "åäöæøé", "àèéìòù")
_ALPHABETS = {
    "cp1252": (*_WESTERN, "".join(_WESTERN)),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľôä", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıİöşüâî",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "mac_roman": (*_WESTERN, "".join(_WESTERN)),
    "cp850": (*_WESTERN, "".join(_WESTERN)),
}
_OTHER_SCRIPTS = [
    *("cp1251", "cp1256", "cp1253", "cp1255", "cp874", "koi8_r", "cp866"),
    *("cp932", "gb18030", "cp949", "cp950"),
]
_PUNCTUATION = "’‘“”–—…€£°\xa0"
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")


def to_utf8(file: File, encoding: str | None, warnings: list[str]) -> bytes:
    data = file.data
    # A byte-order mark is certain, so it outranks what the user remembers.
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    encoding = encoding or _wide_encoding(data)
    if encoding:
        data = _decode(file, encoding).encode(errors="replace")
    elif not data.isascii() and not _is_utf8(data):
        _refuse_binary(file.name, data)
        data = _decode_legacy(file, warnings).encode()
    _refuse_binary(file.name, data)
    while data.startswith(codecs.BOM_UTF8):
        data = data[3:]
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # DOS programs end a file with Ctrl-Z.
    return data.removesuffix(b"\x1a")


def _refuse_binary(name: str, data: bytes) -> None:
    if b"\0" in data or data.startswith((b"%PDF", b"{\\rtf")):
        raise InputError(
            gettext(
                "%(file)s is not a table or a network file. Save it as CSV or as an Excel workbook."
            )
            % {"file": name}
        )


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without its mark shows as a zero in every other byte."""
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 10 and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _decode(file: File, encoding: str) -> str:
    try:
        return file.data.decode(encoding)
    except UnicodeDecodeError as error:
        row = file.data.count(b"\n", 0, error.start) + 1
        raise InputError(
            gettext(
                "%(file)s, row %(row)s: this is not %(encoding)s text. Name the file's "
                "encoding (--encoding), or save it again as “CSV UTF-8”."
            )
            % {"file": file.name, "row": row, "encoding": encoding}
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            gettext(
                "“%(encoding)s” is not an encoding. Examples are utf-8, utf-16, cp1252 and cp1256."
            )
            % {"encoding": encoding}
        ) from None


def _decode_legacy(file: File, warnings: list[str]) -> str:
    lines = [line for line in file.data[: 1 << 24].splitlines() if not line.isascii()][:2000]
    if sum(map(_is_utf8, lines)) * 2 >= max(len(lines), 1):
        # UTF-8 with some rows pasted in from elsewhere: any one code page would garble the rest.
        return _decode(file, "utf-8")
    words = [word for line in lines for word in _WORD.findall(line) if not word.isascii()]
    encoding = _latin_code_page(words) or _other_code_page(lines)
    if encoding is None:
        return _decode(file, "utf-8")
    text = _decode(file, encoding)
    example = re.search(r"[^\s,;\"]{0,20}[^\x00-\x7f][^\s,;\"]{0,20}", text)
    warnings.append(
        gettext(
            "%(file)s does not say its encoding and was read as %(encoding)s, which gives "
            "“%(example)s”. If that is misspelt, name the encoding (--encoding)."
        )
        % {"file": file.name, "encoding": encoding, "example": example[0] if example else ""}
    )
    return text


def _latin_code_page(words: list[bytes]) -> str | None:
    """The code page under which the accented letters best fit one language.

    charset-normalizer judges by letter frequencies in prose, and on a short list of names it
    takes Windows Western for something else more often than not.
    """
    letters = b"".join(words)
    if sum(byte < 128 for byte in letters) * 2 < len(letters):
        return None

    def fit(encoding: str) -> float:
        spelt = [word.decode(encoding, "replace") for word in words]
        accented = [c for word in spelt for c in word if not c.isascii()]
        misplaced = sum(map(_misplaced, spelt))
        known = max(
            sum(c in alphabet + _PUNCTUATION or c.lower() in alphabet for c in accented)
            - len(alphabet) / 1000
            for alphabet in _ALPHABETS[encoding]
        )
        return round(known - misplaced - 5 * accented.count("\ufffd"))

    return max(_ALPHABETS, key=fit)


def _misplaced(word: str) -> int:
    """How many signs and capitals stand where a name would have a small letter."""
    return sum(
        before.islower()
        and not c.isascii()
        and (c.isupper() or (unicodedata.category(c)[0] in "PS" and c != "’"))
        for before, c in pairwise(word)
    )


def _other_code_page(lines: list[bytes]) -> str | None:
    from charset_normalizer import from_bytes

    runs = re.findall(rb"(?:[\x80-\xff][\x40-\x7e]?)+", b"\n".join(lines))
    sample = b" ".join(runs)
    # Only the foreign words are shown to it, and often enough for its statistics to start.
    best = from_bytes(
        b" ".join([sample] * (1 + 200 // len(sample))), cp_isolation=[*_OTHER_SCRIPTS, "cp1252"]
    ).best()
    return best.encoding if best else None
