"""Lesson 2: reserves, virtual values and Myerson's auction."""

from robauction.course.reserve.charts import PICTURES
from robauction.course.reserve.lesson import LESSON
from robauction.ui import page
from robauction.ui.course import frame

page.start()
frame.show("lesson_reserve", LESSON, PICTURES)
