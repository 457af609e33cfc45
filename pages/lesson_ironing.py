"""Lesson 3: ironing."""

from robauction.charts.course.ironing import PICTURES
from robauction.course.ironing import LESSON
from robauction.ui import page
from robauction.ui.course import frame

page.start()
frame.show("lesson_ironing", LESSON, PICTURES)
