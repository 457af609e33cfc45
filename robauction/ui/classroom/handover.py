from robauction.classroom.finale import Evidence


def open_evidence(found: Evidence) -> None:
    raise NotImplementedError
