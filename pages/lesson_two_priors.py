"""Lesson 5: two priors."""

from robauction.charts.course.two_priors import PICTURES
from robauction.course.two_priors import LESSON
from robauction.ui import page
from robauction.ui.course import frame

page.start()
frame.show("lesson_two_priors", LESSON, PICTURES)
