"""The lessons' charts, one module a lesson."""
