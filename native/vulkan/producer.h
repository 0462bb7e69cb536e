#pragma once

#include "core/file.h"

namespace vkp {

// The work, on another queue or in another process, that fills an image. Any thread.
class Producer {
 public:
  virtual ~Producer() = default;

  // Blocks for at most `timeout`. True once the work is over, whatever came of it.
  virtual bool wait(Nanos timeout) = 0;
  // Whether it may never end.
  virtual bool mayHang() const = 0;
};

class SyncFile final : public Producer {
 public:
  explicit SyncFile(platform::File file) : file_(std::move(file)) {}

  bool wait(Nanos timeout) override { return file_.awaitReadable(timeout); }
  bool mayHang() const override { return true; }

 private:
  platform::File file_;
};

}  // namespace vkp
