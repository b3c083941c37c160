"""The names of a model's axes. They are apart from the mesh reader, which is slow to import."""

MODEL_AXES = ("+x", "-x", "+y", "-y", "+z", "-z")
