"""`viewer.show` and `viewer.live`: one line from Python to a picture."""
