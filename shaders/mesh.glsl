// A mesh's vertex, and how the mesh is placed and painted.

uniform mat4 clip_from_model;
uniform mat3 eye_from_normal;
uniform vec4 tint; // A colour, and how much of it replaces the mesh's own.

in vec3 position;
in vec3 normal;
in vec3 colour;

vec3 tinted() {
    float brightness = 0.45 + 0.6 * dot(colour, vec3(0.3, 0.55, 0.15));
    return mix(colour, tint.rgb * brightness, tint.a);
}
