#include "present/bell.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <span>

namespace vkp {

Bell::Bell(std::string path) : path_(std::move(path)) {
  // Open for writing too, or it would poll as hung up whenever no peer has it open. Without
  // O_NOATIME, each read would update the inode while the group waits.
  if (mkfifo(path_.c_str(), S_IRUSR | S_IWUSR) == 0)
    pipe_ = Fd(open(path_.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOATIME));
}

Bell::~Bell() { unlink(path_.c_str()); }

uint64_t Bell::highestRung(uint64_t issued) const {
  uint64_t tickets[16];
  const ssize_t bytes = std::max<ssize_t>(read(fd(), tickets, sizeof tickets), 0);
  uint64_t highest = 0;
  for (const uint64_t ticket : std::span(tickets, bytes / sizeof(uint64_t))) {
    if (ticket <= issued) highest = std::max(highest, ticket);
  }
  return highest;
}

}  // namespace vkp
