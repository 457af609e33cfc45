"""The teacher's page and the student's."""
