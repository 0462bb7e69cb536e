#version 450
// Turns packed 4:2:0 planes into RGBA, with the sums of native/pixels/kernels_scalar.cc.
layout(local_size_x = 16, local_size_y = 8) in;
layout(binding = 0) readonly buffer Planes { uint words[]; };
layout(binding = 1, rgba8) uniform writeonly image2D picture;
layout(push_constant) uniform Layout {
  ivec3 fromU;
  int black;
  ivec3 fromV;
  int luma;
  int uOffset;
  int vOffset;
  int chromaStride;
  int chromaStep;
};

int byteAt(int at) { return int(words[at >> 2] >> ((at & 3) * 8) & 255); }
ivec3 times(int a, ivec3 b) { return (a * b + 0x4000) >> 15; }

void main() {
  ivec2 at = ivec2(gl_GlobalInvocationID.xy), size = imageSize(picture);
  if (any(greaterThanEqual(at, size))) return;
  int chroma = at.y / 2 * chromaStride + at.x / 2 * chromaStep;
  ivec3 sum = times((byteAt(at.y * size.x + at.x) - black) * 128, ivec3(luma)) + 32 +
              times((byteAt(uOffset + chroma) - 128) * 256, fromU) +
              times((byteAt(vOffset + chroma) - 128) * 256, fromV);
  imageStore(picture, at, vec4(vec3(clamp(sum >> 6, 0, 255)) / 255, 1));
}
