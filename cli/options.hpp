// A subcommand is a request, a function that carries it out, and an add_ function here that fills the request in.
#pragma once

#include <string>
#include <vector>

#include "cli/check.hpp"
#include "cli/coq.hpp"
#include "cli/gen.hpp"
#include "cli/project/init.hpp"
#include "cli/replay/replay.hpp"
#include "cli/report/report.hpp"

namespace CLI {
class App;
}

namespace fpcert::cli {

void add_gen(CLI::App& command, GenRequest& request);
void add_check(CLI::App& command, CheckRequest& request);
void add_coq(CLI::App& command, CoqRequest& request);
void add_report(CLI::App& command, ReportRequest& request);
void add_replay(CLI::App& command, ReplayRequest& request);
void add_init(CLI::App& command, InitRequest& request);

// The options of gen that say what to prove and how, without their dashes. Each is a key of the project file too.
std::vector<std::string> setting_names();
// Does what `--KEY VALUE` would. Throws a UsageError for a value that is not acceptable.
void apply_setting(const std::string& key, const std::string& value, GenRequest& request);

}  // namespace fpcert::cli
