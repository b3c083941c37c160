"""A file goes in, and a `Table` of named columns comes out.

Each file format has a module of its own, and `opening` picks among them.
"""
