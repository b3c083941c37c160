#version 330

#include "mesh.glsl"

out vec3 normal_E;
out vec3 albedo;

void main() {
    normal_E = eye_from_normal * normal;
    albedo = tinted();
    gl_Position = clip_from_model * vec4(position, 1.0);
}
