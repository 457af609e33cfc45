"""Reading a lesson as a student does."""

import re


def findings(module, number):
    """Each stop of a step's one slider, with the sentence shown there."""
    step = module.LESSON.steps[number - 1]
    return [(stop, step.finding(stop)) for stop in step.sliders[0].stops]


def amounts(sentence):
    return [float(each.replace("−", "-").replace("$", "")) for each in re.findall(r"−?\$\d+(?:\.\d+)?", sentence)]


def quotes(sentence, *expected):
    """Whether the sentence holds each amount, to the cent."""
    return all(any(abs(said - each) < 0.00501 for said in amounts(sentence)) for each in expected)
