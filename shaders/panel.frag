#version 330

uniform sampler2D atlas; // Coverage only: every glyph is white.

noperspective in vec2 atlas_uv;
noperspective in vec4 tint;

out vec4 pixel;

void main() {
    pixel = vec4(tint.rgb, tint.a * textureLod(atlas, atlas_uv, 0.0).r);
}
