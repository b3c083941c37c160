"""A table and its recognised columns go in, and `Samples` come out: the good rows, on a clock in seconds.

Their values are still in the file's own units and axes.
"""
