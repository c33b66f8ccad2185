#include "coq-export/verified/library.hpp"

#include <caml/alloc.h>
#include <caml/callback.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <stdexcept>

namespace fpcert::verified {
namespace {

// Starts OCaml, and gives the function that entry.ml registers.
const value* started() {
  // The library recurses on the length of a list. If the stack cannot grow, a long program is over the limit.
  constexpr rlim_t kStackBytes = rlim_t{120} << 20;
  rlimit stack{};
  if (getrlimit(RLIMIT_STACK, &stack) == 0 && stack.rlim_cur < kStackBytes) {
    stack.rlim_cur = std::min(stack.rlim_max, kStackBytes);
    setrlimit(RLIMIT_STACK, &stack);
  }
  static std::string name = "fpcert-verified";
  static std::array<char*, 2> arguments{name.data(), nullptr};
  caml_startup(arguments.data());
  return caml_named_value("examine");
}

}  // namespace

Finding examine(const std::string& data, std::int64_t work) {
  static const value* const function = started();
  const value text = caml_alloc_initialized_string(data.size(), data.data());
  const value result = caml_callback2_exn(*function, text, Val_long(work));
  if (Is_exception_result(result)) throw std::runtime_error("the extracted checker raised an exception");
  return static_cast<Finding>(Long_val(result));
}

}  // namespace fpcert::verified
