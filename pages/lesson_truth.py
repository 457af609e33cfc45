"""Lesson 1: why truth pays."""

from robauction.course.truth.charts import PICTURES
from robauction.course.truth.lesson import LESSON
from robauction.ui import page
from robauction.ui.course import frame

page.start()
frame.show("lesson_truth", LESSON, PICTURES)
