// Recursion on the heap. A function that returns Task calls another with `co_await`, and run() keeps the frames in a
// vector, so a program's depth never becomes the depth of the machine's stack.
#pragma once

#include <coroutine>

#include "rejection.hpp"

namespace fpcert::checker {

class Task {
 public:
  struct promise_type {  // NOLINT(readability-identifier-naming)
    Index value = kNone;
    Task* callee = nullptr;
    Task get_return_object() { return Task(Handle::from_promise(*this)); }
    static std::suspend_always initial_suspend() { return {}; }
    static std::suspend_always final_suspend() noexcept { return {}; }
    void return_value(Index result) { value = result; }
    static void unhandled_exception() { throw; }
  };
  using Handle = std::coroutine_handle<promise_type>;

  Task(Task&& other) noexcept : frame_(std::exchange(other.frame_, nullptr)) {}
  ~Task() {
    if (frame_) frame_.destroy();
  }
  static bool await_ready() { return false; }
  void await_suspend(Handle caller) {
    caller_ = caller;
    caller.promise().callee = this;
  }
  Index await_resume() const { return caller_.promise().value; }

  friend Index run(Task root, const Limits& limits) {
    std::vector<Task> stack;
    stack.push_back(std::move(root));
    Index value = kNone;  // what the last task to finish returned
    while (!stack.empty()) {
      within_limit(std::ssize(stack) / 3, limits.nesting, "nesting");  // a bracket takes up to three frames
      const Handle top = stack.back().frame_;
      top.promise().value = value;
      top.resume();  // until it returns or calls
      value = top.promise().value;
      if (top.done()) {
        stack.pop_back();
      } else {
        stack.push_back(std::move(*top.promise().callee));
      }
    }
    return value;
  }

 private:
  explicit Task(Handle frame) : frame_(frame) {}
  Handle frame_, caller_;
};

}  // namespace fpcert::checker
