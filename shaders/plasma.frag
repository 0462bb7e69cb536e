#version 450

// What `vkpresent bench --content shader` draws.
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 colour;
layout(push_constant) uniform Constants { float seconds; };

void main() {
  float wave = sin(uv.x * 9.0 + seconds) + sin(uv.y * 7.0 - seconds) + sin(length(uv - 0.5) * 18.0 - seconds * 2.0);
  colour = vec4(0.5 + 0.5 * cos(wave + vec3(0.0, 2.1, 4.2)), 1.0);
}
