"""The formula that each page illustrates. The paper's values are 1, 2, 3 and so on, and these are for any values."""

from pathlib import Path

import streamlit as st

from robauction.course.lesson import Formula

_STYLE = f"<style>{Path(__file__).with_suffix('.css').read_text(encoding='utf-8')}</style>"
_CHANCE = "$a(i, t)$ is the chance that bid $i$ wins against the rival bids $t$."

# A meaning is Markdown, with symbols between dollar signs.
BALANCING = Formula(
    r"Each step adds the sale with the best ratio: a bid $i$ wins against a rival's bid $j$. Here $f_i$ and $g_i$ are "
    r"the chances of value $i$ under the two priors, and $\nu_f(i)$ and $\nu_g(i)$ are its virtual values.",
    r"\frac{\text{gain}}{\text{loss}} = \frac{\nu_g(i)\, g_i\, g_j}{-\nu_f(i)\, f_i\, f_j}",
)
PAYMENTS = Formula(
    "A buyer with value $v_i$ must not prefer the terms of bid $j$. Here $A$ is a bid's chance of winning, and $P$ is "
    "its average payment. The last term is the length of the arrow from $j$ to $i$.",
    r"P(i) \le P(j) + v_i \big(A(i) - A(j)\big)",
)
BORDER = Formula(
    "For every set of values $S$, the share of auctions won by buyers in $S$ is at most the share that they take part "
    "in. There are $n$ buyers, $f_i$ is the chance of value $i$, and $A(i)$ is its chance of winning.",
    r"n \sum_{i \in S} f_i\, A(i) \le 1 - \Big(\sum_{i \notin S} f_i\Big)^{n}",
)
ONE_TABLE = Formula(
    r"Each prior gives bid $i$ its own chance of winning, but both come from one table. "
    rf"Here {_CHANCE} Under $f$, those rival bids have the probability $\pi_f(t)$.",
    r"A_f(i) = \sum_t \pi_f(t)\, a(i, t) \qquad A_g(i) = \sum_t \pi_g(t)\, a(i, t)",
)
WORST_PRIOR = Formula(
    "Bidding the true value $v_i$ must be as good as any other bid $j$, when each bid is judged by its own worst prior "
    "$f$. Here $A$ is a bid's chance of winning, and $P$ is its average payment. The minimum on the right makes the "
    "problem hard.",
    r"{\min_f \big(v_i A_f(i) - P_f(i)\big)} \ge {\min_f \big(v_i A_f(j) - P_f(j)\big)}",
)
_TWO_BIDS = "Written for two buyers: $a(i, j)$ is the chance that bid $i$ wins against a rival's bid $j$."
PROPOSITIONS = {
    "Proposition 1": Formula(_TWO_BIDS, r"a(i, j) \ge a(j, i) \quad \text{if } i > j"),
    "Remark 1": Formula(_TWO_BIDS, r"a(j, i) = 0 \quad \text{if } i > j"),
    "Proposition 2": Formula(f"Here {_CHANCE}", r"a(i, t) \ge a(j, t) \quad \text{if } i > j"),
    "Proposition 3": Formula(
        "These constraints can be left out of the program. Here $A_f(i)$ is the chance that bid $i$ wins under prior "
        "$f$, averaged over the rival bids.",
        r"A_f(1) \le A_f(2) \le \dots \le A_f(m)",
    ),
}


def show(formula: Formula) -> None:
    """The formula beside what its symbols mean."""
    st.html(_STYLE)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", key="formula"):
        st.markdown(rf"$\displaystyle {formula.latex}$", width="content")
        st.caption(formula.meaning)
