// The layer's rules and records, and the function through which tests reach them.
#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <set>
#include <sstream>
#include <thread>
#include <vector>

#include "layer.h"

namespace layer {
namespace {

struct Rule {
  std::string call;
  std::string action;  // result, lose, delay, hang or crash
  int value = 0;
  int skip = 0;
  int times = 1;  // -1 for ever
  int index = -1;
};

struct State {
  std::mutex mutex;
  std::condition_variable resumed;
  int resets = 0;
  std::vector<Rule> rules;
  std::set<std::string> options;
  std::map<std::string, int, std::less<>> calls;
  std::map<std::string, int, std::less<>> live;
  std::string log;
};
// Never destroyed: a hung call is still inside it when the process ends.
State& state = *new State;

std::string toJson(const std::map<std::string, int, std::less<>>& counts) {
  std::string json = "{";
  for (const auto& [name, count] : counts) {
    if (count != 0)
      json.append(json.size() > 1 ? ",\"" : "\"").append(name).append("\":").append(std::to_string(count));
  }
  return json.append("}");
}

}  // namespace

std::optional<Fault> enter(void* handle, std::string_view call) {
  std::unique_lock lock(state.mutex);
  state.calls[std::string(call)]++;
  for (Rule& each : state.rules) {
    if (each.call != call || each.times == 0 || each.skip-- > 0) continue;
    each.skip = 0;
    if (each.times > 0) each.times--;
    const Rule rule = each;
    state.calls["faults"]++;
    if (rule.action == "crash") std::abort();
    if (rule.action == "hang") {
      state.resumed.wait(lock, [resets = state.resets] { return state.resets != resets; });
      return std::nullopt;
    }
    lock.unlock();
    if (rule.action == "delay") {
      std::this_thread::sleep_for(std::chrono::milliseconds(rule.value));
      return std::nullopt;
    }
    if (rule.action == "lose" && handle != nullptr) dispatchOf(handle)->lost = true;
    return Fault{VkResult(rule.value), rule.index};
  }
  return std::nullopt;
}

bool isSet(const std::string& option) {
  const std::lock_guard lock(state.mutex);
  return state.options.contains(option);
}

std::optional<std::string> valueOf(const std::string& prefix) {
  const std::lock_guard lock(state.mutex);
  const auto found = state.options.lower_bound(prefix);
  if (found == state.options.end() || !found->starts_with(prefix)) return std::nullopt;
  return found->substr(prefix.size());
}

void countObjects(std::string_view type, int change) {
  const std::lock_guard lock(state.mutex);
  state.live[std::string(type)] += change;
}

void log(const char* call, const std::string& fields) {
  const std::string moment = field("time", vkp::now()) + field("onMainThread", gettid() == getpid());
  const std::lock_guard lock(state.mutex);
  if (!state.options.contains("log")) return;
  state.log.append(state.log.empty() ? "" : ",")
      .append(R"({"call":")")
      .append(call)
      .append("\"")
      .append(moment)
      .append(fields)
      .append("}");
}

}  // namespace layer

// Takes one command, and answers in JSON. The answer lasts until this thread's next call.
extern "C" __attribute__((visibility("default"))) const char* vkpresentTestControl(const char* line) {
  using layer::state;
  thread_local std::string answer;
  std::istringstream words(line);
  std::string command;
  std::string option;
  words >> command;
  const std::lock_guard lock(state.mutex);
  answer = "null";
  if (command == "rule") {
    layer::Rule& rule = state.rules.emplace_back();
    words >> rule.call >> rule.action >> rule.value >> rule.skip >> rule.times >> rule.index;
  } else if (command == "set" && words >> option) {
    state.options.insert(option);
  } else if (command == "unset" && words >> option) {
    state.options.erase(option);
  } else if (command == "heal" || command == "reset") {
    state.rules.clear();
    state.resets++;
    state.resumed.notify_all();
  } else if (command == "log") {
    answer = std::string("[").append(state.log).append("]");
  } else if (command == "calls" || command == "live") {
    answer = layer::toJson(command == "calls" ? state.calls : state.live);
  }
  if (command == "reset") {
    state.options.clear();
    state.calls.clear();
    state.log.clear();
  }
  return answer.c_str();  // NOLINT(clang-analyzer-cplusplus.InnerPointer): it lives as long as the thread
}

// For a process that knows nothing of the layer.
void layer::obeyEnvironment() {
  static std::once_flag once;
  std::call_once(once, [] {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): no test changes it once the layer has loaded.
    const char* text = std::getenv("VKPRESENT_TEST_COMMANDS");
    std::istringstream lines(text != nullptr ? text : "");
    for (std::string line; std::getline(lines, line, ';');) vkpresentTestControl(line.c_str());
  });
}
