"""The plain parts of the lab's state: its clock, layout, notices, settings and tasks."""
