"""Decoding a text file whose encoding may be unknown."""

import codecs
import contextlib
import re
import unicodedata

from robauction.errors import InputError, excerpt
from robauction.words.formatting import quoted

WESTERN = "cp1252"
CHOOSE_ENCODING = "choose the encoding."
CODE_PAGES = {
    WESTERN: "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "mac_roman": "Western European, old Mac",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
# For each code page of a non-Latin script: its letters, and a smaller encoding that has only the common ones.
# The likeliest code pages come first.
_HAN = "\u4e00-\u9fff"
_SCRIPTS = {
    "cp1251": ("А-яЁёІіЇїЄє", "cp1251"),
    "cp932": (f"\u3040-\u30ff{_HAN}", "shift_jis"),
    "cp949": ("\uac00-\ud7a3", "euc_kr"),
    "gb18030": (_HAN, "gb2312"),
    "cp950": (_HAN, "big5"),
    "cp1253": ("Ά-ώ", "cp1253"),
    "cp1255": ("א-ת", "cp1255"),
    "cp1256": ("ء-ي", "cp1256"),
}
_NOT_WESTERN = re.compile(r"\ufffd|[A-Za-z][³¹¿¾£¥ƒ‡ˆ][a-z]|[ðþý][a-z]")
# In Chinese, Japanese and Korean, single characters follow the numbers of a date or an amount.
_DATE_UNIT = re.compile(r"(?<=\d)[年月日时時分秒元円년월일원]")
_USUAL_ENDINGS = {"KIYEOK", "NIEUN", "RIEUL", "MIEUM", "PIEUP", "IEUNG"}
_ENOUGH_FOR_STATISTICS = 200  # bytes; with only a name or two to go on, a detector's answer is nearly random
# The UTF-32 marks begin with the UTF-16 ones, so they are tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 200_000  # bytes
_FENCED = re.compile(r"\A\s*```\w*[ \t]*(?=[\r\n])|(?<=[\r\n])```\s*\Z")
_STRAY = re.compile("[\udc80-\udcff]")


def decode(content: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed. A wrong guess can spoil names, but not digits."""
    encoding = encoding or _unicode_form(content)
    text, notes = (_decoded_as(content, encoding), []) if encoding else _guessed(content)
    text = text.lstrip("\ufeff")
    if not text or text.isspace():
        raise InputError("The file is empty. Save or export it again.")
    start = text[:2000]
    if start.startswith("%PDF") or len(re.findall("[\x00-\x08\x0e-\x19]", start)) > 2 + len(start) / 20:
        raise InputError(
            "The file is neither text nor a workbook. Save it as CSV or Excel. If it is compressed, unpack it first."
        )
    return (_FENCED.sub("", text) if "```" in start else text), notes


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = content[:2000:2], content[1:2000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return None


def _decoded_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError:
        raise InputError(
            f"The file is not valid {excerpt(encoding)}. Choose another encoding, or save it as UTF-8."
        ) from None
    except (LookupError, ValueError):
        raise InputError(f'encoding: "{excerpt(encoding)}" is unknown. Use a name such as utf-8 or cp1252.') from None


def _guessed(content: bytes) -> tuple[str, list[str]]:
    with contextlib.suppress(UnicodeDecodeError):
        return content.decode("utf-8"), []
    text = content.decode("utf-8", "surrogateescape")
    first = next(_STRAY.finditer(text))
    around = text[max(0, first.start() - _SAMPLE) : first.start() + _SAMPLE]
    if len(re.findall("[^\x00-\x7f\udc80-\udcff]", around)) >= 2 * len(_STRAY.findall(around)):
        text = _STRAY.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode(WESTERN, "replace"), text)
        how, place = "UTF-8 with a few bytes in another encoding, which were read as Western European", first.start()
    else:
        encoding = _code_page(content, len(text[: first.start()].encode()))
        text = content.decode(encoding, "replace")
        unusual = re.search("[^\x00-\x7f]", text)
        how, place = (
            f"not UTF-8, so it was read as {CODE_PAGES[encoding]} ({encoding})",
            unusual.start() if unusual else 0,
        )
    before, after = text[max(0, place - 20) : place], text[place : place + 20]
    word = re.split('[,;"\t\r\n]', before)[-1] + re.split('[,;"\t\r\n]', after)[0]
    return text, [f"The file is {how}. If {quoted(word.strip())} looks wrong, {CHOOSE_ENCODING}"]


def _code_page(content: bytes, start: int) -> str:
    cells = re.split(rb'[,;"\t\r\n]', content[max(0, start - 200) : start + _SAMPLE])
    words = b" ".join(dict.fromkeys(cell for cell in cells if not cell.isascii()))
    candidates = [name for name in _SCRIPTS if _reads_as_words(words, name)]
    # No other code page turns the same bytes into those units.
    if dated := [name for name in candidates if _DATE_UNIT.search(words.decode(name))]:
        return dated[0]
    if not candidates:
        # The Latin code pages differ in a few letters only, and Western is by far the most common.
        if not _NOT_WESTERN.search(words.decode(WESTERN, "replace")):
            return WESTERN
        candidates = [name for name in CODE_PAGES if name not in (WESTERN, *_SCRIPTS)]
    elif len(words) < _ENOUGH_FOR_STATISTICS:
        return candidates[0]
    from charset_normalizer import from_bytes  # slow to import, and most files are Unicode

    best = from_bytes(words, cp_isolation=candidates, threshold=1.0).best()
    return best.encoding if best and best.encoding in candidates else candidates[0]


def _reads_as_words(content: bytes, encoding: str) -> bool:
    """Whether this code page turns most of the non-ASCII bytes into words made of its script's common letters."""
    letters, everyday = _SCRIPTS[encoding]
    try:
        text = _DATE_UNIT.sub("", content.decode(encoding))
    except UnicodeError:
        return False
    words = [
        word
        for word in re.findall(f"(?<![A-Za-z])[{letters}]{{2,}}", text)
        if word in (word.lower(), word.upper(), word.title())
        and all(len(letter.encode(everyday, "ignore")) in (1, 2) for letter in word)
    ]
    if encoding == "cp949" and 4 * sum(map(_is_rare_syllable, "".join(words))) > sum(map(len, words)):
        return False
    return sum(map(len, words)) >= 0.8 * sum(not letter.isascii() for letter in text)


def _is_rare_syllable(syllable: str) -> bool:
    """Chinese that is decoded as Korean gives random syllables, often with a doubled consonant or a rare ending."""
    first, _, *last = (unicodedata.name(part).split()[-1] for part in unicodedata.normalize("NFD", syllable))
    return first.startswith("SSANG") or not _USUAL_ENDINGS.issuperset(last)
