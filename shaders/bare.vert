#version 450

// fullscreen.vert for fragment shaders that take no uv. Validation warns of an output that nobody reads.
void main() {
  gl_Position = vec4(vec2((gl_VertexIndex << 1) & 2, gl_VertexIndex & 2) * 2.0 - 1.0, 0.0, 1.0);
}
