import pytest

from relialib.base.encodings import require_encoding, text_encoding
from relialib.base.errors import InputError
from relialib.base.options import naming_flags


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("text", ["", "time,温度\n"])
def test_a_byte_order_mark_names_the_encoding(encoding, text):
    raw = f"\ufeff{text}".encode(encoding)
    assert raw.decode(text_encoding(raw)) == text


def test_an_unknown_encoding_names_the_argument_or_the_flag():
    with pytest.raises(InputError, match="Give `encoding` a name such as"):
        require_encoding("klingon")
    with naming_flags(), pytest.raises(InputError) as refusal:
        require_encoding("klingon")
    assert str(refusal.value) == "Unknown encoding 'klingon'. Give --encoding a name such as cp1251, gbk or shift_jis."
