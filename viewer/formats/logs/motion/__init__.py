"""`Samples` go in, and a `Log` comes out: attitude, rates and angles in radians, NED and FRD.

The frame and each kind of data are settled in a module of their own, and `assembly` joins them.
"""
