import pandas as pd

from robauction.words.cards import card

AWKWARD = "<img src=x> $1 & $2"


def test_text_stays_text_in_every_part_of_a_card():
    frame = pd.DataFrame({AWKWARD: [AWKWARD]}, index=pd.Index([AWKWARD], name=AWKWARD))
    shown = card(AWKWARD, [AWKWARD], frame)
    assert "<img" not in shown
    assert shown.count("&lt;img src=x&gt; <span>$</span>1 &amp; <span>$</span>2") == 6
