// The grammar, in Spirit X3. Its rules only recognise; their actions build the tree on a stack, by precedence.
#include "frontend/infix/expression.hpp"

#include <algorithm>
#include <boost/spirit/home/x3.hpp>
#include <map>

namespace fpcert::frontend::infix {
namespace {

namespace x3 = boost::spirit::x3;
using Kind = Expression::Kind;

constexpr std::size_t kMaxMarks = 200;  // a pair of brackets takes two
constexpr int kMaxHeight = 1000;
constexpr int kComparison = 7;

int precedence(const std::string& sign) {
  static const std::map<std::string, int> kLevels{{"==>", 1}, {"||", 2}, {"&&", 3}, {"..", 4}, {"|", 5},
                                                  {"&", 6},   {"<<", 8}, {">>", 8}, {"+", 9},  {"-", 9},
                                                  {"*", 10},  {"/", 10}, {"%", 10}};
  const auto found = kLevels.find(sign);
  return found == kLevels.end() ? kComparison : found->second;
}

// Operands and signs are both pushed as they are read. A mark remembers where a form began.
class Builder {
 public:
  explicit Builder(const char* text) : text_(text) {}

  void push(Kind kind, const char* begin, const char* end) {
    stack_.push_back({kind, {begin, end}, static_cast<std::size_t>(begin - text_), {}, 1});
  }
  void open(const char* at) {
    marks_.push_back(stack_.size());
    if (marks_.size() > kMaxMarks) {
      throw Mistake(static_cast<std::size_t>(at - text_), "the expression is nested too deeply");
    }
  }
  // Makes the last `count` entries one node, which takes its text and offset from the entry at `sign` among them.
  void reduce(Kind kind, std::size_t count, std::size_t sign) {
    std::vector<Expression> parts = take(count);
    Expression head = std::move(parts[sign]);
    parts.erase(parts.begin() + static_cast<std::ptrdiff_t>(sign));
    stack_.push_back(node(kind, head, std::move(parts)));
  }
  void drop_mark() { marks_.pop_back(); }
  // Everything since the mark becomes the operands of the entry before it.
  void close_list(Kind kind) { reduce(kind, since_mark() + 1, 0); }
  // Since the mark there is: operand, sign, operand, ...
  void close_sequence() {
    std::vector<Expression> parts = take(since_mark());
    std::size_t next = 0;
    stack_.push_back(climb(parts, next, 0));
  }
  Expression result() { return std::move(stack_.back()); }

 private:
  std::size_t since_mark() {
    const std::size_t count = stack_.size() - marks_.back();
    drop_mark();
    return count;
  }

  std::vector<Expression> take(std::size_t count) {
    const auto first = stack_.end() - static_cast<std::ptrdiff_t>(count);
    std::vector<Expression> parts(std::make_move_iterator(first), std::make_move_iterator(stack_.end()));
    stack_.erase(first, stack_.end());
    return parts;
  }

  static Expression node(Kind kind, const Expression& head, std::vector<Expression> operands) {
    int height = 0;
    for (const Expression& operand : operands) height = std::max(height, operand.height);
    if (height >= kMaxHeight) throw Mistake(head.offset, "the expression is too long");
    return {kind, head.text, head.offset, std::move(operands), height + 1};
  }

  // a ==> b ==> c is read as a && b ==> c, which means the same.
  static Expression climb(std::vector<Expression>& parts, std::size_t& next, int least) {
    Expression left = std::move(parts[next++]);
    const auto level = [&] { return next < parts.size() ? precedence(parts[next].text) : -1; };
    for (int own = level(); own >= least; own = level()) {
      Expression sign = parts[next];
      std::vector<Expression> operands;
      operands.push_back(std::move(left));
      do {
        if (own == kComparison) operands.push_back(parts[next]);
        operands.push_back(climb(parts, ++next, own + 1));
      } while (own == kComparison && level() == kComparison);
      if (sign.text == "==>" && level() == own) sign.text = "&&";
      left = node(own == kComparison ? Kind::Chain : Kind::Binary, sign, std::move(operands));
    }
    return left;
  }

  const char* text_;
  std::vector<Expression> stack_;
  std::vector<std::size_t> marks_;
};

template <typename Step>
auto then(Step step) {
  return x3::eps[([step](auto& context) { step(x3::get<Builder>(context), x3::_where(context).begin()); })];
}

template <typename Parser>
auto pushed(Kind kind, const Parser& parser) {
  return x3::raw[x3::lexeme[parser]][([kind](auto& context) {
    x3::get<Builder>(context).push(kind, x3::_attr(context).begin(), x3::_attr(context).end());
  })];
}

template <typename Parser>
auto sign(const Parser& parser) {
  return pushed(Kind::Name, parser);
}

auto reduce(Kind kind, std::size_t count, std::size_t sign) {
  return then([=](Builder& builder, const char*) { builder.reduce(kind, count, sign); });
}

auto close_list(Kind kind) {
  return then([=](Builder& builder, const char*) { builder.close_list(kind); });
}

auto range(char low, char high) { return x3::standard::char_(low, high); }

using x3::lit;
const x3::rule<class ExpressionRule> expression = "a value";
const x3::rule<class UnaryRule> unary = "a value";
const x3::rule<class PrimaryRule> primary = "a value";
const x3::rule<class SuffixRule> suffix = "a suffix";
const x3::rule<class NameRule> name = "a name";
const x3::rule<class FieldRule> field = "a name";

const auto open = then([](Builder& builder, const char* at) { builder.open(at); });
const auto close = then([](Builder& builder, const char*) { builder.drop_mark(); });
const auto close_sequence = then([](Builder& builder, const char*) { builder.close_sequence(); });

const auto digit = range('0', '9');
const auto letter = range('a', 'z') | range('A', 'Z') | '_';
// As in C, a number is first cut out generously, and read later. It stops before the `..` of a range.
const auto number = -lit('.') >> digit >>
                    *((x3::char_("eEpP") >> x3::char_("+-")) | digit | letter | ('.' >> !lit('.')));
const auto type = lit("float") | "double" | "real" | "integer" | "int";
const auto binary_sign =
    lit("==>") | "||" | "&&" | ".." | "<<" | ">>" | "<=" | ">=" | "==" | "!=" | x3::char_("<>+*/%&|-");

const auto name_def = sign(-lit('\\') >> letter >> *(letter | digit));
const auto field_def = name | sign(lit('*'));
const auto primary_def = pushed(Kind::Number, number) | ('(' > expression > ')') |
                         (name >> -('(' > open > -(expression % ',') > ')' > close_list(Kind::Call)));
const auto suffix_def = (sign(lit('[')) > expression > ']' > reduce(Kind::Index, 3, 1)) |
                        (sign(lit("->") | ('.' >> !lit('.'))) > field > reduce(Kind::Member, 3, 1));
const auto unary_def =
    (sign(x3::char_("+!*&-")) > open > unary > close > reduce(Kind::Prefix, 2, 0)) |
    ((&('(' >> type >> ')') >> '(' >> sign(type) >> ')') > open > unary > close > reduce(Kind::Cast, 2, 0)) |
    (sign(lit("\\forall")) > open > (lit("integer") | "int" | "size_t" | "unsigned") > (name % ',') > ';' > expression >
     close_list(Kind::Forall)) |
    (primary >> *suffix >> -(sign(lit('^')) > open > unary > close > reduce(Kind::Binary, 3, 1)));
// No rule fails after it has pushed something, except by ending the parse: hence the look-ahead for an operand.
const auto expression_def = (!(x3::char_("),]") | x3::eoi) >> open) > open > unary >
                            *(sign(binary_sign) > unary) > close_sequence >
                            -(sign(lit('?')) > expression > ':' > expression > reduce(Kind::Choice, 4, 1)) > close;

BOOST_SPIRIT_DEFINE(expression, unary, primary, suffix, name, field)

}  // namespace

Expression parse(std::string_view text) {
  Builder builder(text.data());
  const char *at = text.data(), *const end = at + text.size();
  const auto blank = x3::char_(" \t\n\r\f\v");
  std::string expected = "a value";
  try {
    if (x3::phrase_parse(at, end, x3::with<Builder>(builder)[expression], blank)) {
      if (at == end) return builder.result();
      expected = "an operator";
    }
  } catch (const x3::expectation_failure<const char*>& failure) {
    at = failure.where();
    const std::string& which = failure.which();
    expected = which.starts_with("a ") || which.starts_with('\'') ? which : "integer variables";
  }
  const std::size_t offset =
      std::min(text.find_first_not_of(" \t\n\r", static_cast<std::size_t>(at - text.data())), text.size());
  const std::string_view rest = text.substr(offset, 20);
  throw Mistake(offset,
                "expected " + expected +
                    (rest.empty() ? " at the end" : " at `" + std::string(rest.substr(0, rest.find('\n'))) + "`"));
}

std::vector<const Expression*> conjuncts_of(const Expression& expression) {
  if (expression.kind != Kind::Binary || expression.text != "&&") return {&expression};
  std::vector<const Expression*> all = conjuncts_of(expression.operands[0]);
  std::ranges::copy(conjuncts_of(expression.operands[1]), std::back_inserter(all));
  return all;
}

}  // namespace fpcert::frontend::infix
