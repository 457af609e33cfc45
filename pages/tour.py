"""The guided tour: five screens for a projector, on the current scenario."""

from robauction.ui import page
from robauction.ui.tour import screen

page.start()
screen.show()
