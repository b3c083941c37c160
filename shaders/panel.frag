#version 330

uniform sampler2D atlas;

noperspective in vec2 atlas_uv;
noperspective in vec4 tint;

out vec4 pixel;

void main() {
    pixel = tint * textureLod(atlas, atlas_uv, 0.0);
}
