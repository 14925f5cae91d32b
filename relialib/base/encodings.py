"""Which encoding a text was saved in."""

import codecs
import json
import re
from collections.abc import Iterable

from relialib.base.errors import InputError
from relialib.base.options import option

WESTERN = "cp1252"
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
# A header is too short for statistics, but it nearly always has a word for time, temperature, power or a sensor.
_USUAL_WORDS = {
    "cp1251": "врем дата температур мощност датчик потужн модуль инвертор",
    "cp932": "時間 時刻 日時 日付 温度 気温 電力 日射 モジュール",
    "gb18030": "时间 日期 温度 功率 辐照 辐射 逆变 模块",
    "cp950": "時間 日期 溫度 功率 日照 模組",
    "cp949": "시간 시각 일시 날짜 온도 기온 전력 일사 모듈",
    "cp1253": "ώρα χρόνος ημερομην θερμοκρασ ισχύ",
    "cp1255": "זמן תאריך הספק טמפרטור",
    "cp1256": "وقت تاريخ قدرة حرارة",
    "cp874": "เวลา วันที่ อุณหภูมิ กำลัง",
    "cp1250": "čas střída záření napětí całkowit natęż napięc prąd złącz moduł hőmérséklet",
    "cp1254": "sıcaklık ışın akım",
}
_LOOKED_AT = 20_000  # bytes
# Western words have their accents among plain letters, and no symbols in their middle.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f°²³µ·±]{4}|[a-z][¹³¿¯£¥¾][a-z]|\ufffd")


def text_encoding(raw: bytes, names: Iterable[str] = ()) -> str:
    """Return the encoding of a text, judged from its first bytes. `names` are words that it is expected to hold."""
    if raw.startswith(_BYTE_ORDER_MARKS):  # The mark of little-endian UTF-32 starts with that of UTF-16.
        return json.detect_encoding(raw)  # It names the encoding of each mark, whatever the text is.
    # In UTF-16, every other byte of a Latin text is zero.
    head = raw[:200]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(raw)  # This decoder allows a last character to be cut off.
    except UnicodeDecodeError as error:
        line_start = raw.rfind(b"\n", 0, error.start) + 1
        return _code_page(raw[line_start : line_start + _LOOKED_AT], names)
    return "utf-8"


def require_encoding(name: str) -> str:
    """Return the name of an encoding of text, or refuse it."""
    try:
        b"a".decode(name, errors="replace")
    except (LookupError, ValueError):
        advice = f"Give {option('encoding')} a name such as cp1251, gbk or shift_jis."
        raise InputError(f"Unknown encoding {name!r}. {advice}") from None
    return name


def _code_page(raw: bytes, names: Iterable[str]) -> str:
    """Return the code page in which a text that is not Unicode shows the most known words, or else looks right."""
    texts = {page: raw.decode(page, errors="replace") for page in (WESTERN, *_USUAL_WORDS)}
    expected = [name.lower() for name in names if not name.isascii()]

    def evidence(page: str) -> tuple[int, int]:
        """Count the expected names and the usual words that the text has in a code page."""
        text = texts[page].lower()
        return sum(name in text for name in expected), sum(word in text for word in _USUAL_WORDS.get(page, "").split())

    best = max(texts, key=evidence)
    if any(evidence(best)):
        return best
    if not _NOT_WESTERN.search(texts[WESTERN]):
        return WESTERN
    from charset_normalizer import from_bytes

    lines = b"\n".join(line for line in raw.splitlines() if not line.isascii())
    guess = from_bytes(lines, cp_isolation=list(_USUAL_WORDS)).best()
    return guess.encoding if guess else WESTERN
