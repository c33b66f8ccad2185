// What a run of gen has to do: which programs of which files, and where their certificates go.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/gen.hpp"
#include "frontend/c/translate.hpp"
#include "frontend/syntax/source.hpp"

namespace fpcert::cli {

// A program to certify or, if there is no `source`, a file that has none to offer.
struct Job {
  std::string file;
  std::shared_ptr<const frontend::Source> source;
  std::size_t program = 0;
  std::string certificate;  // the path to write
  std::string failure;      // without a source: the whole message, and the exit code that it calls for
  int status = 0;
  std::optional<frontend::Refusal> fault = {};     // with a source: why the program fails before any search
  std::shared_ptr<const GenRequest> request = {};  // with a source: what to prove, and how
  std::optional<frontend::Refusal> unread = {};    // without one: the fault in the file, if it could be opened
};

inline const frontend::Program& program_of(const Job& job) { return job.source->programs[job.program]; }
bool has_input(const Job& job, const std::string& name);

struct Plan {
  std::vector<Job> jobs;
  std::vector<frontend::c::Skipped> skipped;
  std::shared_ptr<const Compilers> compilers = {};
};

// In the order of the command line and of the files. Throws a UsageError if an option names nothing in them.
Plan plan(const GenRequest& request);

// The parts of plan(), for a project: how the sources are read, and the jobs of one of them.
SourceOptions reading_for(const GenRequest& request);
std::vector<Job> jobs_for(const std::shared_ptr<const GenRequest>& request, const std::string& file,
                          SourceLoader& loader);

// A job for each kind of claim on which the job's program states a requirement.
std::vector<Job> jobs_for_requirements(const Job& job);

// The options for a claim of this kind that meets a requirement in a source, which is plain or against a specification.
generator::Options plain_options(generator::Options options, generator::Claim claim, bool against_spec);

checker::ClaimKind kind_of(generator::Claim claim);

}  // namespace fpcert::cli
