// The two operations of uint63.ml that need 126 bits.
#include <caml/mlvalues.h>

namespace {

using Wide = unsigned __int128;
constexpr int kWordBits = 63;

Wide widened(value word) { return Unsigned_long_val(word); }
value narrowed(Wide number) { return Val_long(static_cast<uintnat>(number)); }

}  // namespace

extern "C" value fpcert_high_product(value x, value y) { return narrowed(widened(x) * widened(y) >> kWordBits); }

// The divisor is above `high`, so the quotient fits a word.
extern "C" value fpcert_wide_quotient(value high, value low, value divisor) {
  return narrowed((widened(high) << kWordBits | widened(low)) / widened(divisor));
}
