#pragma once

#include <functional>
#include <list>
#include <memory>
#include <vector>

#include "core/mailbox.h"
#include "present/presenter.h"

namespace vkp {

// The one thread that uses a device's VkQueue, and the owner of the device and its presenters.
// post() is for any thread. The other methods are for the tasks posted, and run on the thread.
class QueueThread {
 public:
  // Told whether everything was freed. What the driver still uses is leaked instead.
  using Closed = std::function<void(bool freed)>;

  static std::shared_ptr<QueueThread> start(std::shared_ptr<Device> device);
  explicit QueueThread(std::shared_ptr<Device> device)
      : device_(std::move(device)), events_(device_->host.events) {}

  void post(Mailbox::Task task) { mailbox->post(std::move(task)); }

  Presenter& add(std::shared_ptr<Target> target, uint32_t id);
  void present(std::vector<Request> requests);
  void cancel(const Presenter& presenter, uint64_t serial);
  // Like inTurn(), but ahead of the frames that wait for their time, which go on to the new swapchain.
  void rebuild(Presenter& presenter, std::function<bool()> step);
  // Polls `step` until it returns true, after all that was asked of this presenter before.
  void inTurn(Presenter& presenter, std::function<bool()> step);
  void close(Presenter& presenter, Closed closed);
  // Closes the presenters that are left, destroys the device and ends the thread.
  void stop(Closed closed);

  const std::shared_ptr<Mailbox> mailbox = std::make_shared<Mailbox>();

 private:
  // A present if it has requests, else something to poll.
  struct Step {
    std::vector<Presenter*> owners;
    std::vector<Request> requests;
    std::function<bool()> poll;
  };
  struct Entry {
    std::unique_ptr<Presenter> presenter;
    bool closing = false;
  };

  void run();
  void runSteps();
  bool breakUpIfStuck(std::list<Step>::iterator& step);
  void lookAgainAt(Nanos time) { nextLook_ = std::min(nextLook_, time); }
  bool tryPresent(std::list<Step>::iterator step);
  const Request* successor(std::list<Step>::iterator step, const Presenter* presenter) const;
  std::vector<Entry>::iterator find(const Presenter& presenter);

  std::shared_ptr<Device> device_;
  const std::shared_ptr<EventSink> events_;
  std::vector<Entry> presenters_;
  std::list<Step> steps_;
  // What the last runSteps() left waiting that nothing will wake the thread for.
  bool polling_ = false;
  Nanos nextLook_ = INT64_MAX;
  Closed stopped_;
  bool leaked_ = false;
};

}  // namespace vkp
