"""Every change that a key, a click, a drop or a lesson can ask for. Pass one to `Lab.request`."""
