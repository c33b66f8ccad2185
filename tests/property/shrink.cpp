// Greedy shrinking: every step drops an assumption, or replaces a part of the body by something shorter.
#include "tests/property/shrink.hpp"

#include <exception>

namespace fpcert::tests::property {
namespace {

constexpr int kAttempts = 1500;

// Every tree that differs from `tree` by one list replaced, outermost first.
std::vector<Tree> simpler_trees(const Tree& tree, const std::vector<Tree>& leaves) {
  if (tree.items.empty()) return {};
  std::vector<Tree> trees = leaves;
  for (std::size_t i = 1; i < tree.items.size(); ++i) {
    trees.push_back(tree[i]);
    for (const Tree& binding : tree[i].items) {
      if (binding.items.size() > 1) trees.push_back(binding[1]);
    }
  }
  for (std::size_t i = 0; i < tree.items.size(); ++i) {
    for (Tree& part : simpler_trees(tree[i], leaves)) trees.emplace_back(tree).items[i] = std::move(part);
  }
  return trees;
}

// Gives simpler problems to `take` until it takes one.
bool simplify(const Problem& problem, const std::function<bool(const Problem&)>& take) {
  const auto with = [&](const std::function<void(Problem&)>& change) {
    Problem changed = problem;
    change(changed);
    return take(changed);
  };
  if (!problem.callees.empty() && with([](Problem& p) { p.callees.pop_back(); })) return true;
  if (problem.libm_ulps && with([](Problem& p) { p.libm_ulps.reset(); })) return true;
  if (!problem.modulus.empty() && with([](Problem& p) { p.modulus.clear(); })) return true;
  if (problem.real_inputs && with([](Problem& p) { p.real_inputs = false; })) return true;
  for (long i = 0; i < std::ssize(problem.constraints); ++i) {
    if (with([&](Problem& p) { p.constraints.erase(p.constraints.begin() + i); })) return true;
  }
  std::vector<Tree> leaves = {parse("1")};
  for (std::size_t i = 0; i < problem.arguments.size(); ++i) {
    const Argument& argument = problem.arguments[i];
    if (with([&](Problem& p) { p.arguments.erase(p.arguments.begin() + static_cast<long>(i)); })) return true;
    if (argument.uncertainty != 0 && with([&](Problem& p) { p.arguments[i].uncertainty = 0; })) return true;
    if (!argument.properties.empty() && with([&](Problem& p) { p.arguments[i].properties.clear(); })) return true;
    leaves.push_back(parse(argument.name));
  }
  for (const Tree& body : simpler_trees(problem.body, leaves)) {
    if (with([&](Problem& p) { p.body = body; })) return true;
  }
  return false;
}

}  // namespace

Problem shrink(Problem problem, const std::function<bool(const Problem&)>& fails) {
  int attempts = 0;
  const auto take = [&](const Problem& simpler) {
    try {
      if (++attempts > kAttempts || !fails(simpler)) return false;
    } catch (const std::exception&) {
      return false;
    }
    problem = simpler;
    return true;
  };
  while (attempts < kAttempts && simplify(Problem(problem), take)) continue;
  return problem;
}

}  // namespace fpcert::tests::property
