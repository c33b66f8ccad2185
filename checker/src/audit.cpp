// Checks a set of certificates against their sources and against required bounds.
#include <list>

#include "caveats.hpp"
#include "check.hpp"

namespace fpcert::checker {
namespace {

// What calls in one source mean: for each name and number of operands, the fingerprint of the program.
using Definitions = std::multimap<Call, std::string>;

// Certificates of one program are of one sort if they have the same kind of claim and the same qualifiers.
using Sort = std::pair<ClaimKind, Qualifiers>;

// A program that must have certificates: one from a source or, without sources, one that a certificate is about.
struct Subject {
  std::string file, name;
  Caveats caveats;
  std::map<Sort, std::optional<mpq_class>> needs = {};  // each with its bound if it has one
  bool has_requirement = false;                         // of its own, beside those of the command
  bool subroutine = false;
  const Definitions* definitions = nullptr;  // of its source
  std::string spec = {};
  std::set<Sort> found = {};

  void need(const Sort& sort, const std::optional<mpq_class>& bound) {
    std::optional<mpq_class>& least = needs[sort];
    if (bound && (!least || *bound < *least)) least = bound;
  }
};

Subject subject_of(const Audit& request, const std::string& file, const Program& program, Budget& budget) {
  Subject subject{file, program.title(), Caveats(program, request.qualifiers.contains("against"))};
  if (request.claim || request.require || !request.qualifiers.empty()) {
    subject.need({request.claim.value_or(ClaimKind::AbsError), request.qualifiers}, request.require);
  }
  if (program.all.contains(":spec")) subject.spec = program.all.at(":spec")->canonical();
  // A key is the prefix alone, or followed by "-" and a kind of claim.
  const auto read_requirements = [&](std::string_view prefix, const Qualifiers& qualifiers) {
    for (const auto& [key, value] : program.all) {
      if (!key.starts_with(prefix)) continue;
      const auto kind = key == prefix ? ClaimKind::AbsError : claim_kind(key.substr(prefix.size() + 1));
      value->require(kind.has_value(), "unknown kind of claim in " + std::string(key));
      subject.need({*kind, qualifiers}, value->number(budget));
      subject.has_requirement = true;
    }
  };
  read_requirements(":fpcert-require", {});
  if (request.qualifiers.contains("against")) read_requirements(":fpcert-spec-require", {{"against", "spec"}});
  return subject;
}

// Whether each call in the claim means what it would in the source.
bool same_meanings(const Claim& claim, const Definitions& source) {
  for (const auto& [name, callee] : claim.callees) {
    // If two programs answer one call, it could mean either, so it matches neither.
    const Call call = callee.signature();
    if (source.count(call) != 1 || source.find(call)->second != callee.fingerprint()) return false;
  }
  return std::ranges::none_of(claim.built_ins, [&](const Call& call) { return source.contains(call); });
}

class Auditor {
 public:
  explicit Auditor(const Audit& request) : request_(request) {}

  std::vector<Finding> findings() {
    for (const Text& source : request_.sources) {
      try {
        read(source);
      } catch (const Rejection& rejection) {
        findings_.push_back({source.name, {}});
        reject(rejection, source.contents, findings_.back().verdict);
      }
    }
    for (const Text& certificate : request_.certificates) findings_.push_back({certificate.name, judge(certificate)});
    for (const auto& [fingerprint, subject] : subjects_) report_missing(subject);
    return std::move(findings_);
  }

 private:
  void read(const Text& source) {
    Budget budget{request_.limits};
    const Syntax syntax(source.contents, budget);
    std::vector<Program> programs;
    std::set<Call> called;
    for (const Item* item : syntax.top) {
      programs.emplace_back(*item);
      called.merge(programs.back().calls());
    }
    Definitions& definitions = files_.emplace_back();
    for (const Program& program : programs) {
      definitions.emplace(program.signature(), program.fingerprint());
      Subject subject = subject_of(request_, source.name, program, budget);
      subject.definitions = &definitions;
      const bool lacks_domain = program.pre == nullptr && !program.arguments->items.empty();
      subject.subroutine = lacks_domain && called.contains(program.signature());
      subjects_.emplace(program.fingerprint(), std::move(subject));
    }
  }

  Verdict judge(const Text& certificate) {
    std::optional<Syntax> syntax;
    std::optional<Claim> claim;
    Verdict verdict = check(certificate.contents, request_.limits, syntax, claim);
    if (!verdict.accepted) return verdict;
    try {
      if (request_.sources.empty()) adopt(certificate.name, claim->program);
      match(*claim).caveats.add_to(*claim, verdict);
    } catch (const Rejection& rejection) {
      reject(rejection, certificate.contents, verdict);
    }
    return verdict;
  }

  // Without sources, a certificate's own copy of its program says what is required.
  void adopt(const std::string& file, const Program& program) {
    Budget budget{request_.limits};
    const Subject subject = subject_of(request_, file, program, budget);
    const auto known = subjects_.find(program.fingerprint());
    if (known == subjects_.end()) {
      subjects_.emplace(program.fingerprint(), subject);
    } else {
      known->second.needs = subject.needs;
      known->second.caveats = subject.caveats;
    }
  }

  // Gives a program that the claim is about.
  const Subject& match(const Claim& claim) {
    const Subject* matched = nullptr;
    for (auto [at, end] = subjects_.equal_range(claim.program.fingerprint()); at != end; ++at) {
      Subject& subject = at->second;
      if (subject.definitions != nullptr && !same_meanings(claim, *subject.definitions)) continue;
      if (subject.definitions != nullptr && claim.spec != nullptr && claim.spec->canonical() != subject.spec) {
        throw Rejection(Cause::Stale, "stale: the specification was changed in " + printable(subject.file));
      }
      const std::set<std::string> known = Caveats(claim.program, true).ignored;
      for (const std::string& words : subject.caveats.ignored) {
        if (!known.contains(words))
          throw Rejection(Cause::Stale, "stale: in " + printable(subject.file) + ", " + words);
      }
      matched = &subject;
      // A claim for any contraction holds without contraction too.
      Qualifiers weaker = claim.qualifiers;
      weaker.erase("contraction");
      for (const Qualifiers& qualifiers : {claim.qualifiers, weaker}) {
        subject.found.emplace(claim.kind, qualifiers);
        meet_requirement(claim, {claim.kind, qualifiers}, subject);
      }
    }
    if (matched == nullptr) throw Rejection(Cause::Stale, "stale: " + staleness(claim.program));
    return *matched;
  }

  static void meet_requirement(const Claim& claim, const Sort& sort, const Subject& subject) {
    const auto need = subject.needs.find(sort);
    if (need == subject.needs.end() || !need->second) return;
    const mpq_class size = std::max<mpq_class>(-claim.bounds.lower, claim.bounds.upper);
    if (size <= *need->second) return;
    const int digits = digits_apart(*need->second, size);
    const std::string message =
        "the bound " + decimal(size, true, digits) + " is over the required " + decimal(*need->second, false, digits);
    throw Rejection(Cause::Requirement, message, claim.stated->offset);
  }

  [[nodiscard]] std::string staleness(const Program& program) const {
    const std::string title = program.title(), quoted = "\"" + printable(title) + "\"";
    for (const auto& [fingerprint, subject] : subjects_) {
      const bool same_text = fingerprint == program.fingerprint();
      if (!same_text && (subject.name != title || title.empty())) continue;
      const std::string how = same_text ? ": a name that it calls has another meaning there" : "";
      std::string message = "the program " + quoted + " was changed in ";
      return message.append(printable(subject.file)).append(how).append("; run fpcert gen again");
    }
    return "this certificate has lost its program, " + quoted + ", which is in no source";
  }

  void report_missing(const Subject& subject) {
    const auto lacks = [&](std::string_view kind) {
      const std::string what = "\" has no " + std::string(kind) + " certificate";
      findings_.push_back(lacking(subject.file, "the program \"" + printable(subject.name) + what));
      findings_.back().verdict.name = subject.name;
    };
    // A subroutine's callers cover it, but they cannot meet a requirement on it.
    if (subject.found.empty() && subject.subroutine && !subject.has_requirement) return;
    if (subject.found.empty() && subject.needs.empty()) lacks("current");
    for (const auto& [sort, bound] : subject.needs) {
      std::string words(name_of(sort.first));
      for (const auto& [name, value] : sort.second) words.append(" (" + name).append(" " + printable(value) + ")");
      if (!subject.found.contains(sort)) lacks(words);
    }
  }

  const Audit& request_;
  std::list<Definitions> files_;
  std::multimap<std::string, Subject> subjects_;  // by fingerprint
  std::vector<Finding> findings_;
};

}  // namespace

std::vector<Finding> audit(const Audit& request) { return Auditor(request).findings(); }

Finding lacking(const std::string& file, const std::string& message) {
  Finding finding{file, {}};
  finding.verdict.cause = Cause::Missing;
  finding.verdict.message = message;
  return finding;
}

}  // namespace fpcert::checker
