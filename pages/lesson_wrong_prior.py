"""Lesson 4: the wrong prior."""

from robauction.course.wrong_prior.charts import PICTURES
from robauction.course.wrong_prior.lesson import LESSON
from robauction.ui import page
from robauction.ui.course import frame

page.start()
frame.show("lesson_wrong_prior", LESSON, PICTURES)
