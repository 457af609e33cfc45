"""The teacher's page of a live auction."""

from robauction.ui import page
from robauction.ui.classroom import teacher

page.start()
teacher.show()
