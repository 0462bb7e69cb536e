#include "pixels/kernels.h"

#if defined(__aarch64__)
#include <arm_neon.h>

namespace vkp {
namespace {

void swapNeon(uint8_t* to, const uint8_t* from, size_t count) {
  static constexpr uint8_t kOrder[] = {2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15};
  const uint8x16_t order = vld1q_u8(kOrder);
  for (; count >= 4; count -= 4, from += 16, to += 16) vst1q_u8(to, vqtbl1q_u8(vld1q_u8(from), order));
  kScalar.swap(to, from, count);
}

void mixNeon(uint8_t* to, const uint8_t* a, const uint8_t* b, const uint32_t* weights, size_t count) {
  using Lanes = uint16_t __attribute__((vector_size(16)));
  mixInLanes<Lanes>(to, a, b, weights, count);
}

int16x8_t less(uint8x8_t bytes, int16_t zero) {
  return vsubq_s16(vreinterpretq_s16_u16(vmovl_u8(bytes)), vdupq_n_s16(zero));
}

// Each 16-bit lane stands for two pixels side by side, which share their chroma.
void fromYuvNeon(uint8_t* to, YuvRow from, const YuvMatrix& given, size_t count) {
  const YuvMatrix matrix = given;
  for (; count >= 16; count -= 16, from = from.after(16), to += 64) {
    const uint8x8x2_t pairs =
        from.step == 2 ? vld2_u8(from.u) : uint8x8x2_t{{vld1_u8(from.u), vld1_u8(from.v)}};
    const int16x8_t u = vshlq_n_s16(less(pairs.val[0], 128), 8);
    const int16x8_t v = vshlq_n_s16(less(pairs.val[1], 128), 8);
    const uint8x8x2_t y = vld2_u8(from.y);
    const int16x8_t even = vqrdmulhq_n_s16(vshlq_n_s16(less(y.val[0], matrix.black), 7), matrix.luma);
    const int16x8_t odd = vqrdmulhq_n_s16(vshlq_n_s16(less(y.val[1], matrix.black), 7), matrix.luma);
    uint8x16x4_t pixels;
    for (int part = 0; part < 3; part++) {
      const int16x8_t chroma =
          vaddq_s16(vqrdmulhq_n_s16(u, matrix.chroma[part][0]), vqrdmulhq_n_s16(v, matrix.chroma[part][1]));
      const uint8x8x2_t bytes =
          vzip_u8(vqrshrun_n_s16(vqaddq_s16(even, chroma), 6), vqrshrun_n_s16(vqaddq_s16(odd, chroma), 6));
      pixels.val[part] = vcombine_u8(bytes.val[0], bytes.val[1]);
    }
    pixels.val[3] = vdupq_n_u8(255);
    vst4q_u8(to, pixels);
  }
  kScalar.fromYuv(to, from, matrix, count);
}

}  // namespace

std::span<const Kernels> usableKernels() {
  static const Kernels all[] = {kScalar, {"NEON", swapNeon, mixNeon, fromYuvNeon}};
  return all;
}

}  // namespace vkp
#endif
