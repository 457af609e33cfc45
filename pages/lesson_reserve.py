"""Lesson 2: reserves, virtual values and Myerson's auction."""

from robauction.charts.course.reserve import PICTURES
from robauction.course.reserve import LESSON
from robauction.ui import page
from robauction.ui.course import frame

page.start()
frame.show("lesson_reserve", LESSON, PICTURES)
