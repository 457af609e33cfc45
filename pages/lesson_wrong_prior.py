"""Lesson 4: the wrong prior."""

from robauction.charts.course.wrong_prior import PICTURES
from robauction.course.wrong_prior import LESSON
from robauction.ui import page
from robauction.ui.course import frame

page.start()
frame.show("lesson_wrong_prior", LESSON, PICTURES)
