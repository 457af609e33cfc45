"""Whichever lesson the address names."""

from robauction.course import contents
from robauction.ui import navigation, page
from robauction.ui.course import frame

page.start()
name = navigation.current.get()
frame.show(name, *contents.load(name))
