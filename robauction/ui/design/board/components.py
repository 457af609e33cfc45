"""The two components that draw the four charts. Each is made of the scripts in this folder, joined in order."""

from pathlib import Path

import streamlit as st

from robauction.ui.saving import PICTURE_BUTTONS

_FOLDER = Path(__file__).parent


def _joined(*names: str) -> str:
    return "\n".join((_FOLDER / name).read_text(encoding="utf-8") for name in names)


_MARKET = f"""<figure class="market">
<p class="heading"><b></b><span></span></p>{PICTURE_BUTTONS}
<div class="legend" role="group" aria-label="Priors"></div>
<div class="plot">
<svg class="drawing" aria-hidden="true"></svg>
<div class="slider" role="slider" tabindex="0" aria-orientation="vertical" aria-valuemin="0" aria-valuemax="100"
 aria-describedby="keys"></div>
<p class="keys" id="keys"></p>
<div class="readout" aria-hidden="true" hidden></div>
</div>
</figure>"""
_FIGURE = f"""<figure>
<p class="heading"><b></b></p>{PICTURE_BUTTONS}
<div class="plot"><svg class="drawing" role="img"></svg><div class="readout" aria-hidden="true" hidden></div></div>
</figure>"""

MARKET, OUTCOME = "robauction_market", "robauction_outcome"
market = st.components.v2.component(
    MARKET,
    html=_MARKET,
    css=_joined("board.css"),
    js=_joined("drawing.js", "chart.js", "dragging.js", "virtual_panel.js", "market_chart.js"),
)
outcome = st.components.v2.component(
    OUTCOME,
    html=f'<div class="pair">{_FIGURE}{_FIGURE}</div>',
    css=_joined("board.css"),
    js=_joined("drawing.js", "chart.js", "winners_chart.js", "revenue_chart.js", "outcome.js"),
)
