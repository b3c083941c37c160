#version 330

uniform mat4 clip_from_model;
uniform mat3 eye_from_normal;
uniform vec4 tint;        // A colour, and how much of it replaces the mesh's own.
uniform float depth_bias; // Lifts an outline clear of the surface that it lies on.

in vec3 position;
in vec3 normal;
in vec3 colour;

out vec3 normal_E;
out vec3 albedo;

void main() {
    normal_E = eye_from_normal * normal;
    float brightness = 0.45 + 0.6 * dot(colour, vec3(0.3, 0.55, 0.15));
    albedo = mix(colour, tint.rgb * brightness, tint.a);
    gl_Position = clip_from_model * vec4(position, 1.0);
    gl_Position.z -= depth_bias * gl_Position.w;
}
