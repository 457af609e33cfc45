from robauction.ui import page

page.start()
page.heading("Tour")
