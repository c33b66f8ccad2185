// Checks a set of certificates against their sources and against required bounds.
#include <list>
#include <set>

#include "proof/certificate.hpp"

namespace fpcert::checker {
namespace {

using Fingerprints = std::map<std::string_view, std::string>;  // by identifier

// A program that must have certificates: one from a source or, without sources, one that a certificate is about.
struct Subject {
  std::string file, name;
  std::map<ClaimKind, std::optional<mpq_class>> needs = {};
  const Fingerprints* callable = nullptr;  // its file's programs
  std::set<ClaimKind> found = {};
  bool optional = false;
};

Subject subject_of(const Audit& request, const std::string& file, const Program& program, Budget& budget) {
  Subject subject{file, program.title()};
  const auto need = [&](ClaimKind kind, const std::optional<mpq_class>& bound) {
    std::optional<mpq_class>& least = subject.needs[kind];
    if (bound && (!least || *bound < *least)) least = bound;
  };
  if (request.claim || request.require) need(request.claim.value_or(ClaimKind::AbsError), request.require);
  for (const auto& [key, value] : program.all) {
    if (!key.starts_with(":fpcert-require")) continue;
    const auto kind = key == ":fpcert-require" ? ClaimKind::AbsError : claim_kind(key.substr(16));
    value->require(kind.has_value(), "unknown kind of claim in " + std::string(key));
    need(*kind, value->number(budget));
  }
  return subject;
}

class Auditor {
 public:
  explicit Auditor(const Audit& request) : request_(request) {}

  std::vector<Finding> findings() {
    for (const Text& source : request_.sources) try {
        read(source);
      } catch (const Rejection& rejection) {
        locate(rejection, source.contents, findings_.emplace_back(Finding{source.name, {}}).verdict);
      }
    for (const Text& certificate : request_.certificates) {
      std::optional<Syntax> syntax;
      std::optional<Claim> claim;
      Verdict verdict = check(certificate.contents, request_.limits, syntax, claim);
      try {
        if (verdict.accepted) match(certificate.name, *claim);
      } catch (const Rejection& rejection) {
        locate(rejection, certificate.contents, verdict);
      }
      findings_.push_back({certificate.name, std::move(verdict)});
    }
    for (const auto& [fingerprint, subject] : subjects_) {
      if (subject.found.empty() && subject.optional) continue;
      if (subject.found.empty() && subject.needs.empty()) lacks(subject, "current");
      for (const auto& [kind, bound] : subject.needs) {
        if (!subject.found.contains(kind)) lacks(subject, std::string(name_of(kind)));
      }
    }
    return std::move(findings_);
  }

 private:
  void read(const Text& source) {
    Budget budget{request_.limits};
    const Syntax syntax(source.contents, budget);
    auto& callable = files_.emplace_back();
    std::set<std::string_view> called;
    for (const Item& item : syntax.arena) called.insert(item.head());
    for (const Item* item : syntax.top) {
      const Program program(*item);
      // If two programs have one identifier, a call could mean either, so it matches neither.
      if (!callable.emplace(program.identifier, program.fingerprint()).second) callable[program.identifier].clear();
      Subject subject = subject_of(request_, source.name, program, budget);
      subject.callable = &callable;
      // A subroutine has no domain of its own: its callers' certificates cover it.
      subject.optional = program.pre == nullptr && !program.arguments->items.empty() && !program.identifier.empty() &&
                         called.contains(program.identifier);
      subjects_.emplace(program.fingerprint(), std::move(subject));
    }
  }

  void match(const std::string& file, const Claim& claim) {
    const std::string fingerprint = claim.program.fingerprint(), name = claim.program.title();
    if (request_.sources.empty()) {
      Budget budget{request_.limits};
      Subject subject = subject_of(request_, file, claim.program, budget);
      if (!subjects_.contains(fingerprint)) subjects_.emplace(fingerprint, subject);
      subjects_.find(fingerprint)->second.needs = subject.needs;
    }
    bool matched = false;
    for (auto [at, end] = subjects_.equal_range(fingerprint); at != end; ++at) {
      Subject& subject = at->second;
      const auto same = [&](const auto& callee) {
        const auto found = subject.callable->find(callee.first);
        return found != subject.callable->end() && found->second == callee.second.fingerprint();
      };
      if (subject.callable != nullptr && !std::ranges::all_of(claim.callees, same)) continue;
      matched = true;
      subject.found.insert(claim.kind);
      const mpq_class size = std::max<mpq_class>(-claim.bounds.lower, claim.bounds.upper);
      const auto need = subject.needs.find(claim.kind);
      if (need == subject.needs.end() || !need->second || size <= *need->second) continue;
      claim.stated->fail("the bound " + decimal(size, true) + " is over the required " + decimal(*need->second, false));
    }
    if (matched) return;
    for (const auto& [other, subject] : subjects_) {
      const std::string where = "\" was changed in " + printable(subject.file) + "; run fpcert gen again";
      if (subject.name == name && !name.empty()) throw Rejection("stale: the program \"" + printable(name) + where);
    }
    throw Rejection("stale: this certificate has lost its program, \"" + printable(name) + "\", which is in no source");
  }

  void lacks(const Subject& subject, const std::string& kind) {
    Verdict& verdict = findings_.emplace_back(Finding{subject.file, {}}).verdict;
    verdict.name = subject.name;
    verdict.message = "the program \"" + printable(subject.name) + "\" has no " + kind + " certificate";
  }

  const Audit& request_;
  std::list<Fingerprints> files_;
  std::multimap<std::string, Subject> subjects_;  // by fingerprint
  std::vector<Finding> findings_;
};

}  // namespace

std::vector<Finding> audit(const Audit& request) { return Auditor(request).findings(); }

std::string describe(const Finding& finding) {
  const Verdict& verdict = finding.verdict;
  std::string place = printable(finding.file);
  if (verdict.line != 0) place += ":" + std::to_string(verdict.line) + ":" + std::to_string(verdict.column);
  return place + (verdict.accepted ? ": " : ": rejected: ") + verdict.message;
}

}  // namespace fpcert::checker
