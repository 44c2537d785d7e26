from datetime import date

import pytest

from labapp.domain.input_errors import InputError
from labapp.files.sensors.dates import parse_date

SPELLINGS = """2026-04-21|2026/4/21|2026.4.21|20260421|2026年4月21日
２０２６年４月２１日|2026 年 4 月 21 日
2026/04/21 0:00|2026-04-21T09:30:00|2026/4/21(火)|2026年4月21日（火）
２０２６－０４－２１|2026ー4ー21
令和8年4月21日|令和８年４月２１日|㋿8年4月21日|R8.4.21
R08/04/21|Ｒ８．４．２１
21/04/2026|4/21/2026|21.4.2026
21 April 2026|Apr 21, 2026|April 21st, 2026|21-Apr-2026|2026 Apr 21"""


def test_every_usual_spelling_gives_the_same_day():
    for typed in SPELLINGS.replace("\n", "|").split("|"):
        assert parse_date(typed) == date(2026, 4, 21), typed
    assert parse_date("令和元年5月1日") == date(2019, 5, 1)
    assert parse_date("H31.4.30") == date(2019, 4, 30)
    assert parse_date("04/04/2026") == date(2026, 4, 4)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("01/02/2026", "may be 2026-01-02 or 2026-02-01"),
        ("1.2.2026", "may be 2026-01-02 or 2026-02-01"),
        ("26/04/21", "which number is the year"),
        ("21-Apr-26", "which number is the year"),
        ("2026-02-30", "not a date"),
        ("2026年4月", "not a date"),
        ("46133", "not a date"),
        ("0026-04-21", "not a date"),
        ("1 Apr " + "9" * 5000, "not a date"),
    ],
    ids=lambda text: ascii(text[:12]),
)
def test_a_date_that_is_unclear_is_not_guessed(typed, words):
    with pytest.raises(InputError, match=words):
        parse_date(typed)
