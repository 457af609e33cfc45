"""Lesson 3: ironing."""

from robauction.course.ironing.charts import PICTURES
from robauction.course.ironing.lesson import LESSON
from robauction.ui import page
from robauction.ui.course import frame

page.start()
frame.show("lesson_ironing", LESSON, PICTURES)
