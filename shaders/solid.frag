#version 330

#include "lights.glsl"

uniform float opacity;

in vec3 normal_E;
in vec3 albedo;

out vec4 pixel;

void main() {
    pixel = vec4(lit(albedo, normal_E), opacity);
}
