"""Lesson 6: buyers who fear ambiguity."""

from robauction.course.averse.charts import PICTURES
from robauction.course.averse.lesson import LESSON
from robauction.ui import page
from robauction.ui.course import frame

page.start()
frame.show("lesson_averse", LESSON, PICTURES)
