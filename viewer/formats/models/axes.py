"""The names of a model's axes. They are apart from the mesh reader, which is slow to import."""

MODEL_AXES = ("+x", "-x", "+y", "-y", "+z", "-z")
# Each format's usual nose and up.
USUAL_AXES = {".glb": ("+z", "+y"), ".gltf": ("+z", "+y"), ".obj": ("+z", "+y"), ".stl": ("+x", "+z")}
