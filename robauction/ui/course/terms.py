"""The glossary's entries, each with a link to the step that teaches it."""

import streamlit as st

from robauction.ui import navigation, text
from robauction.ui.course import prose
from robauction.ui.course.frame import LESSONS, STEP_KEY
from robauction.words.glossary import GLOSSARY

TAUGHT_IN = {
    "Algorithm 1": ("lesson_two_priors", 4),
    "ambiguity": ("lesson_wrong_prior", 1),
    "ambiguity-averse buyer": ("lesson_averse", 1),
    "equilibrium": ("lesson_truth", 2),
    "first-price auction": ("lesson_truth", 2),
    "guaranteed revenue": ("lesson_wrong_prior", 3),
    "insurance": ("lesson_averse", 3),
    "ironing": ("lesson_ironing", 3),
    "max-min": ("lesson_wrong_prior", 3),
    "Myerson's auction": ("lesson_reserve", 3),
    "regret": ("lesson_wrong_prior", 2),
    "regular prior": ("lesson_ironing", 3),
    "reserve": ("lesson_reserve", 1),
    "revenue curve": ("lesson_ironing", 1),
    "revenue equivalence": ("lesson_truth", 3),
    "second-price auction": ("lesson_truth", 1),
    "threshold": ("lesson_two_priors", 1),
    "truthful": ("lesson_truth", 1),
    "virtual value": ("lesson_reserve", 2),
}


def entries(terms: list[str]) -> None:
    with st.container(key="glossary", gap=None):
        for number, term in enumerate(terms):
            with st.container(key=f"term-{number}", gap="xxsmall"):
                title, said = (prose.with_symbols(words) for words in (term[0].upper() + term[1:], GLOSSARY[term]))
                st.html(f"<dl><dt>{title}</dt><dd>{said}</dd></dl>")
                if term in TAUGHT_IN:
                    name, step = TAUGHT_IN[term]
                    label = text.plain(f"Lesson {LESSONS.index(name) + 1}, step {step}")
                    st.page_link(
                        navigation.script(name),
                        label=label,
                        icon=":material/school:",
                        query_params={STEP_KEY: str(step)},
                    )
