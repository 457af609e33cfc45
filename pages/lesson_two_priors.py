"""Lesson 5: two priors."""

from robauction.course.two_priors.charts import PICTURES
from robauction.course.two_priors.lesson import LESSON
from robauction.ui import page
from robauction.ui.course import frame

page.start()
frame.show("lesson_two_priors", LESSON, PICTURES)
