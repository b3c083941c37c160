"""The built-in lessons, and a lesson in progress."""
