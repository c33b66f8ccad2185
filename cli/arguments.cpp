// Parses the command line, and carries out the subcommand that it names.
#include "cli/arguments.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <csignal>
#include <cstdio>
#include <filesystem>

#include "cli/options.hpp"
#include "cli/project/file.hpp"
#include "cli/status.hpp"
#include "cli/terminal.hpp"
#include "fpcert/version.hpp"
#include "frontend/c/text.hpp"

namespace fpcert::cli {
namespace {

// The commonest ones, unless a file has such a name.
bool is_compiler_flag(const std::string& word) {
  std::error_code ignored;
  return frontend::c::is_listed(word, "-I* -D* -U* -O* -W* -f* -m* -std=* --target=*") &&
         !std::filesystem::exists(word, ignored);
}

// Takes away what follows `--`, if a C source is named before it, or is to be looked for.
std::vector<std::string> take_compiler_flags(int& argc, const char* const* argv) {
  const char* const* end = argv + argc;
  const char* const* dashes = std::find(argv, end, std::string_view("--"));
  if (dashes == end) return {};
  std::vector<std::string> rest(dashes + 1, end);
  if (std::any_of(argv, dashes, is_c_source) || argv[1] == std::string_view("init")) {
    argc = static_cast<int>(dashes - argv);
    return rest;
  }
  if (std::ranges::any_of(rest, is_compiler_flag))
    throw UsageError("compiler flags need a C source before `--`; with a project file, write them in its `flags`");
  return {};
}

// A command that names no input is about the project file. What that file says cannot be overridden.
void choose_project(const CLI::App& command, bool names_input, std::optional<std::string>& project) {
  if (std::error_code ignored; !project && !names_input && std::filesystem::exists(kProjectFile, ignored))
    project = kProjectFile;
  if (!project && !names_input) {
    const char* input = command.get_name() == "gen" ? "give either FILE or -e" : "PATH is required";
    throw UsageError(fmt::format("{}, or write {} with `fpcert init`; see `fpcert {} --help`", input, kProjectFile,
                                 command.get_name()));
  }
  if (!project) return;
  for (const CLI::Option* option : command.parse_order()) {
    const std::string name = option->get_name();
    const bool is_free = frontend::c::is_listed(
        name, "--project --database --query-driver --name --jobs --json --explain --limit --cc --emit --samples");
    if (is_free || (name == "--output" && command.get_name() == "report")) continue;
    throw UsageError(
        fmt::format("{} does not go with the project file: write it in {}, or name the files", name, *project));
  }
}

// Declaring options takes time, so only the subcommand that is named declares its own.
template <typename Request>
const CLI::App* add_command(CLI::App& app, const std::string& name, const std::string& help,
                            void (*add_options)(CLI::App&, Request&), Request& request) {
  CLI::App* command = app.add_subcommand(name, help);
  return command->preparse_callback([=, &request](std::size_t) { add_options(*command, request); });
}

int dispatch(int argc, const char* const* argv) {
  CLI::App app("Proves bounds on floating-point roundoff, with certificates that a small checker verifies.", "fpcert");
  app.set_version_flag("--version", std::string("fpcert ") + checker::version());
  app.require_subcommand(0, 1);
  GenRequest gen_request;
  CheckRequest check_request;
  CoqRequest coq_request;
  ReportRequest report_request;
  ReplayRequest replay_request;
  InitRequest init_request;
  const CLI::App* gen_command =
      add_command(app, "gen", "Prove a bound for each program and write its certificate", add_gen, gen_request);
  const CLI::App* check_command = add_command(app, "check", "Verify certificates", add_check, check_request);
  const CLI::App* coq_command =
      add_command(app, "coq", "Write a certificate's claim as a Coq theorem, with its proof", add_coq, coq_request);
  const CLI::App* report_command =
      add_command(app, "report", "Verify certificates and describe them in one HTML page", add_report, report_request);
  const CLI::App* replay_command = add_command(
      app, "replay",
      "Compile a C function, run it, and compare it with its certificate. This is the only command that runs your code",
      add_replay, replay_request);
  const CLI::App* init_command = add_command(app, "init", "Write a project file to start from", add_init, init_request);
  const std::vector<std::string> flags = take_compiler_flags(argc, argv);
  gen_request.reading.flags = check_request.reading.flags = report_request.check.reading.flags = flags;
  replay_request.check.reading.flags = init_request.reading.flags = flags;
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request_for_help) {
    return app.exit(request_for_help);
  } catch (const CLI::ParseError& error) {
    const std::string command = app.get_subcommands().empty() ? "" : app.get_subcommands()[0]->get_name() + " ";
    const bool has_stray_flag = std::ranges::any_of(app.remaining(true), is_compiler_flag);
    throw UsageError(fmt::format("{}; {}see `fpcert {}--help`", error.what(),
                                 has_stray_flag ? "compiler flags go last, after `--`; " : "", command));
  }
  if (gen_command->parsed()) {
    choose_project(*gen_command, !gen_request.files.empty() || gen_request.formula, gen_request.project);
    return gen(gen_request);
  }
  if (check_command->parsed()) {
    choose_project(*check_command, !check_request.paths.empty(), check_request.project);
    return check(check_request);
  }
  if (report_command->parsed()) {
    choose_project(*report_command, !report_request.check.paths.empty(), report_request.check.project);
    if (report_request.output.empty() && !report_request.check.project)
      throw UsageError("--output is required; see `fpcert report --help`");
    return report(report_request);
  }
  if (replay_command->parsed()) {
    choose_project(*replay_command, !replay_request.check.paths.empty(), replay_request.check.project);
    return replay(replay_request);
  }
  if (coq_command->parsed()) return coq(coq_request, argv[0]);
  if (init_command->parsed()) return init(init_request);
  std::fputs(app.help().c_str(), stderr);
  return kUnusable;
}

// The next file or pipe to be opened would take the number of a closed stream, and receive what is printed. This puts
// there a descriptor on which every write still fails.
void occupy_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
}

}  // namespace

int run(int argc, const char* const* argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // a quota then fails the write, which is reported
  occupy_closed_streams();
  try {
    const int status = dispatch(argc, argv);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) throw UsageError("cannot write to standard output");
    return status;
  } catch (const std::exception& error) {
    print_line(stderr, std::string("fpcert: ") + error.what());
    return kUnusable;
  }
}

}  // namespace fpcert::cli
