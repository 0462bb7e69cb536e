#version 450
// Draws packed planes of any encoding, scaled and in the frame's colours, as native/pixels/recolour.cc does.
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 colour;
layout(binding = 0) readonly buffer Planes { uint words[]; };
layout(push_constant) uniform Constants {
  // Conversion, in native/pixels/source.h.
  float black, luma, neutral, redFromV, greenFromU, greenFromV, blueFromU;
  float primaries[9];
  float from, to, peak;
  int encoding, width, height, smoothly;
};

// As ENCODINGS and Curve, in lib/native/numbers.ts.
const int RGBA8 = 0, BGRA8 = 1, RGB10A2 = 2, BGR10A2 = 3, RGBA16FLOAT = 4, I420 = 5, NV12 = 6, I420P10 = 7, P010 = 8;
const float UNCHANGED = 0, LINEAR = 1, SRGB = 2, PQ = 3;
const float LARGEST = 65504;
// PQ's 10,000 nits, with SDR white as 1.
const float PQ_PEAK = 10000.0 / 203;
const float M1 = 2610.0 / 16384, M2 = 2523.0 / 32, C1 = 107.0 / 128, C2 = 2413.0 / 128, C3 = 2392.0 / 128;

float sampleAt(int at) {
  if (encoding >= I420P10) return float(words[at >> 1] >> ((at & 1) * 16) & 0xffffu);
  return float(words[at >> 2] >> ((at & 3) * 8) & 0xffu);
}

// By its bits, since a driver need not keep NaN or infinity through arithmetic.
float finite(uint bits) {
  uint size = bits & 0x7fffu;
  return size > 0x7c00u ? 0 : unpackHalf2x16(min(size, 0x7bffu) | (bits & 0x8000u)).x;
}

vec4 pixelAt(ivec2 at) {
  at = clamp(at, ivec2(0), ivec2(width, height) - 1);
  int index = at.y * width + at.x;
  if (encoding == RGBA16FLOAT) {
    uint low = words[2 * index], high = words[2 * index + 1];
    return vec4(finite(low), finite(low >> 16), finite(high), finite(high >> 16));
  }
  if (encoding < I420) {
    uint word = words[index];
    vec4 parts = encoding < RGB10A2 ? unpackUnorm4x8(word)
                                    : vec4(uvec4(word, word >> 10, word >> 20, word >> 30) & 1023u) / vec4(1023, 1023, 1023, 3);
    return encoding == BGRA8 || encoding == BGR10A2 ? parts.bgra : parts;
  }
  ivec2 halved = (ivec2(width, height) + 1) / 2;
  int chroma = at.y / 2 * halved.x + at.x / 2;
  ivec2 places = encoding == NV12 || encoding == P010 ? 2 * chroma + ivec2(0, 1) : chroma + ivec2(0, halved.x * halved.y);
  float u = sampleAt(width * height + places.x) - neutral, v = sampleAt(width * height + places.y) - neutral;
  vec3 parts = (sampleAt(index) - black) * luma + vec3(v * redFromV, u * greenFromU + v * greenFromV, u * blueFromU);
  return vec4(clamp(parts, 0, 1), 1);
}

vec3 fromPq(vec3 signal) {
  vec3 root = pow(clamp(signal, 1e-9, 1), vec3(1 / M2));
  return PQ_PEAK * pow(max(root - C1, 1e-20) / (C2 - C3 * root), vec3(1 / M1));
}

vec3 toPq(vec3 light) {
  vec3 root = pow(clamp(light / PQ_PEAK, 1e-20, 1), vec3(M1));
  return pow((C1 + C2 * root) / (1 + C3 * root), vec3(M2));
}

// BT.2390's EETF, from `peak` to SDR white.
float toneMapped(float light) {
  vec3 signals = toPq(vec3(light, 1, peak));
  float signal = min(signals.x / signals.z, 1), white = signals.y / signals.z, knee = 1.5 * white - 0.5;
  if (signal <= knee) return light;
  float t = (signal - knee) / (1 - knee);
  float bent = (2 * t * t * t - 3 * t * t + 1) * knee + (t * t * t - 2 * t * t + t) * (1 - knee) + (3 * t * t - 2 * t * t * t) * white;
  return fromPq(vec3(bent * signals.z)).x;
}

void main() {
  vec2 place = uv * vec2(width, height);
  if (smoothly == 0) {
    colour = pixelAt(ivec2(place));
  } else {
    ivec2 at = ivec2(floor(place - 0.5));
    vec2 weight = fract(place - 0.5);
    colour = mix(mix(pixelAt(at), pixelAt(at + ivec2(1, 0)), weight.x),
                 mix(pixelAt(at + ivec2(0, 1)), pixelAt(at + 1), weight.x), weight.y);
  }
  if (from == UNCHANGED) return;

  vec3 light = colour.rgb, size = min(abs(light), 256);
  if (from == SRGB) light = sign(light) * mix(pow((size + 0.055) / 1.055, vec3(2.4)), size / 12.92, lessThanEqual(size, vec3(0.04045)));
  if (from == PQ) light = sign(light) * fromPq(size);
  light = clamp(light * mat3(primaries[0], primaries[1], primaries[2], primaries[3], primaries[4], primaries[5], primaries[6], primaries[7], primaries[8]),
                to == LINEAR ? -LARGEST : 0, LARGEST);
  float brightest = max(max(light.r, light.g), max(light.b, 1e-6));
  if (peak != 0) light *= toneMapped(brightest) / brightest;
  if (to == SRGB) light = mix(1.055 * pow(clamp(light, 1e-9, 1), vec3(1 / 2.4)) - 0.055, light * 12.92, lessThanEqual(light, vec3(0.0031308)));
  colour.rgb = to == PQ ? toPq(light) : light;
}
