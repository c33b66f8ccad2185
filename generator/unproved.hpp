// The words for a proof that failed. That shows no fault of the program's, so they claim none.
#pragma once

#include <string>
#include <string_view>

namespace fpcert::checker {
struct Rejection;
}

namespace fpcert::generator {

// What keeps a relative error from being bounded.
inline constexpr std::string_view kResultMayBeZero =
    "the result may be zero, and no bound was found on an error relative to it; narrow :pre, or claim abs-error";

// The refusal for a doubt, such as "this product may overflow", that no input is known to bear out.
std::string unproved(std::string_view doubt);

// Of the checker's message about a limit, the part "over the work limit of ...", with the way to raise it.
std::string over_limit(const std::string& objection);

// What a user can learn from the checker's objection to a step that the search tried.
std::string obstacle(const checker::Rejection& objection);

}  // namespace fpcert::generator
