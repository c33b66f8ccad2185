// Pairs each certificate with its function. The source is translated only to learn how the function is called: what it
// must compute is taken from the certificate.
#include "cli/replay/replay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "cli/atomic_file.hpp"
#include "cli/file_names.hpp"
#include "cli/project/project.hpp"
#include "cli/project/words.hpp"
#include "cli/replay/execution.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"

namespace fpcert::cli {
namespace {

namespace fs = std::filesystem;

// The certificate is in order, but there is no way to test it.
class Untestable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Material {
  std::vector<checker::Text> certificates;
  Interfaces interfaces;
  std::map<std::string, std::string> homes;   // by certificate, where it is known: its source
  std::map<std::string, std::string> faults;  // by function: why it cannot be translated
};

void note_fault(const std::string& file, const frontend::Program& program, Material& material) {
  if (program.fault)
    material.faults[program.name] = place(file, program.fault->position()) + ": " + program.fault->what();
}

Material material_of_project(const CheckRequest& request) {
  Material material;
  const Project project = open_project(
      {*request.project, request.reading, request.reading.names, request.limits, recording_in(material.interfaces)});
  for (const Job& job : project.plan.jobs) {
    if (!job.source) throw UsageError(job.unread ? job.failure : job.failure.substr(job.failure.find(' ') + 1));
    if (!job.source->translated) continue;
    note_fault(job.file, program_of(job), material);
    if (!fs::exists(job.certificate)) throw UsageError(job.certificate + " is missing: run `fpcert gen` first");
    std::ranges::move(read_certificates(job.certificate, request.limits), std::back_inserter(material.certificates));
    material.homes[job.certificate] = job.file;
  }
  return material;
}

Material material_of(const CheckRequest& request) {
  if (request.project) return material_of_project(request);
  if (request.sources.empty() || !std::ranges::all_of(request.sources, is_c_source)) {
    throw UsageError("replay needs the C that the certificates are about: give --source FILE.c");
  }
  Material material;
  for (const std::string& path : request.paths) {
    std::ranges::move(read_certificates(path, request.limits), std::back_inserter(material.certificates));
  }
  const std::vector<std::string>& names = request.reading.names;
  std::erase_if(material.certificates, [&names](const checker::Text& text) {
    const std::vector<std::string> own = certified_names({text});
    const auto selects = [&own](const std::string& name) { return own.empty() || frontend::c::selects(name, own[0]); };
    return !names.empty() && std::ranges::none_of(names, selects);
  });
  SourceOptions reading = request.reading;
  reading.certified = certified_names(material.certificates);
  reading.contraction_allowed = true;
  reading.answers = answers_near(request.paths);
  reading.observer = recording_in(material.interfaces);
  SourceLoader loader(reading, request.limits, request.sources);
  for (const std::string& path : request.sources) try {
      const frontend::Source source = loader.load(path);
      for (const frontend::Program& program : source.programs) note_fault(path, program, material);
    } catch (const frontend::Refusal& refusal) {
      throw UsageError(place(path, refusal.position()) + ": " + refusal.what());
    }
  return material;
}

// Of two static functions with one name, it is the one whose file the certificate's folder is named after.
const Interface& interface_for(const std::string& certificate, const std::string& name, const Material& material) {
  std::vector<const Interface*> found;
  const auto home = material.homes.find(certificate);
  for (const auto& [key, interface] : material.interfaces) {
    if (key.second == name && (home == material.homes.end() || home->second == key.first)) found.push_back(&interface);
  }
  const fs::path folder = fs::absolute(certificate).lexically_normal().parent_path().filename();
  if (found.size() > 1)
    std::erase_if(found, [&](const Interface* one) { return fs::path(one->files[0].path).stem() != folder; });
  if (found.size() == 1) return *found[0];
  const auto fault = material.faults.find(name.substr(0, name.find('.')));
  throw frontend::Refusal({}, fault != material.faults.end()
                                  ? fault->second
                                  : fmt::format("its program, \"{}\", is not in exactly one source", name));
}

void require_within_reach(const Interface& interface, const std::vector<std::string>& names) {
  const auto out_of_reach = [](const Slot& slot) {
    return Untestable(fmt::format(
        "a test cannot reach `{}`, which is const, or private to a function or to another file", slot.path));
  };
  if (interface.output.lvalue.empty()) throw out_of_reach(interface.output);
  for (const auto& [name, slot] : interface.inputs) {
    if (!slot.needed) continue;
    if (std::ranges::count(names, name, slot_name) == 0) {
      throw frontend::Refusal(
          {}, fmt::format("the function reads `{}`, and the certificate's program does not: give the --pre that "
                          "gen had, or run gen again",
                          slot.path));
    }
    if (slot.lvalue.empty()) throw out_of_reach(slot);
  }
}

Comparison comparison_for(const checker::Text& certificate, const Material& material, const ReplayRequest& request) {
  const checker::Verdict verdict = checker::check(certificate.contents, request.check.limits);
  if (!verdict.accepted) throw frontend::Refusal({}, verdict.message);
  if (verdict.qualifiers.contains("steps"))
    throw Untestable("its claim is about a run of calls, and replay makes one call");
  const Interface& interface = interface_for(certificate.name, verdict.name, material);
  std::set<std::string> integers;
  for (const auto& [name, slot] : interface.inputs) {
    if (slot.floating.empty()) integers.insert(name);
  }
  const frontend::Limits limits = generator_limits(request.check.limits);
  Samples samples;
  try {
    samples = samples_of(subject_of(certificate.contents, limits), verdict, integers,
                         static_cast<std::size_t>(request.samples), limits);
  } catch (const frontend::Refusal& refusal) {
    throw Untestable(refusal.what());
  }
  require_within_reach(interface, samples.names);
  return {certificate.name, interface, std::move(samples)};
}

// An input that one output does not depend on may still steer the function, so it takes a value from another's domain.
void share_inputs(std::vector<Comparison>& comparisons) {
  std::map<std::pair<std::string, std::string>, mpq_class> known;  // by function and input
  for (const Comparison& one : comparisons) {
    for (std::size_t i = 0; i < one.samples.names.size(); ++i) {
      known.emplace(std::pair(one.interface.function, slot_name(one.samples.names[i])), one.samples.all[0].inputs[i]);
    }
  }
  for (Comparison& one : comparisons) {
    for (auto& [name, slot] : one.interface.inputs) {
      if (const auto value = known.find({one.interface.function, name}); value != known.end())
        slot.usual = value->second;
    }
  }
}

void emit(const std::vector<Comparison>& comparisons, const fs::path& file) {
  constexpr std::string_view kMark = "/* Written by `fpcert replay`.";
  if (fs::is_regular_file(file) && fs::file_size(file) > 0 && !read_text(file, {}).starts_with(kMark)) {
    throw UsageError("the test would replace " + file.string() + ": give --emit another file");
  }
  const std::vector<Interface::File> files = files_of(comparisons);
  write_atomically(file, harness_for(comparisons, fs::proximate(files[0].path, fs::absolute(file).parent_path())));
  std::string others;
  for (std::size_t i = 1; i < files.size(); ++i) others += (i == 1 ? ", and link it with " : ", ") + files[i].path;
  if (!others.empty()) others += " and whatever else they need";
  print_line(stdout, fmt::format("{}: written; build it in place of {}{}", file.string(), files[0].path, others));
}

std::vector<std::string> compiler_of(const ReplayRequest& request) {
  if (!request.compiler && !request.emit)
    throw UsageError("give --cc 'COMMAND' or --emit FILE.c; see `fpcert replay --help`");
  if (!request.compiler) return {};
  const auto words = split_words(*request.compiler);
  if (!words || words->empty()) throw UsageError("--cc: expected a command, with every quotation closed");
  return *words;
}

}  // namespace

int replay(const ReplayRequest& request) {
  const std::vector<std::string> compiler = compiler_of(request);
  const Material material = material_of(request.check);
  int status = kHolds;
  std::map<std::string, std::vector<Comparison>> by_source;
  for (const checker::Text& certificate : material.certificates) try {
      Comparison comparison = comparison_for(certificate, material, request);
      by_source[comparison.interface.files[0].path].push_back(std::move(comparison));
    } catch (const Untestable& reason) {
      print_line(stderr, certificate.name + ": skipped: " + reason.what());
    } catch (const frontend::Refusal& refusal) {
      print_line(stderr, certificate.name + ": rejected: " + refusal.what());
      status = kFails;
    }
  if (by_source.empty()) {
    print_line(stderr, "fpcert: there is no certificate to replay");
    return kFails;
  }
  std::vector<std::string> names;
  names.reserve(by_source.size());
  for (const auto& entry : by_source) names.push_back(fs::path(entry.first).stem().string());
  const std::vector<std::string> stems = file_stems(names);
  auto stem = stems.begin();
  for (auto& [source, comparisons] : by_source) {
    share_inputs(comparisons);
    if (request.emit) {
      fs::path file = *request.emit;
      if (by_source.size() > 1) file.replace_filename(file.stem().string() + "-" + *stem++ + ".c");
      emit(comparisons, file);
    }
    if (!compiler.empty()) status = std::max(status, build_and_run(comparisons, compiler));
  }
  return status;
}

}  // namespace fpcert::cli
