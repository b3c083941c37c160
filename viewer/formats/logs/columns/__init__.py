"""A table's header goes in, and the columns that hold the time, the attitude and the gyro come out.

Only names are read here, never rows, so `tables` can ask whether a line of text is a header.
"""
