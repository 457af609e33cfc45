"""A student's page of a live auction."""

from robauction.ui import page
from robauction.ui.classroom import student

page.start()
student.show()
