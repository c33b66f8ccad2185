// The only file that includes toml++. Which options exist, and what values they take, is for arguments.cpp to say.
#include "cli/project/file.hpp"

#include <fmt/core.h>
#include <glob.h>

#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>

#include <algorithm>
#include <filesystem>

#include "cli/options.hpp"
#include "cli/project/words.hpp"
#include "cli/sources.hpp"
#include "cli/terminal.hpp"
#include "frontend/c/build.hpp"

namespace fpcert::cli {
namespace {

using Texts = std::vector<std::string>;

frontend::Position position_of(const toml::source_region& region) {
  return {static_cast<std::int32_t>(region.begin.line), static_cast<std::int32_t>(region.begin.column)};
}

// The files that match, in order. A name that exists, or that matches nothing, stands for itself.
Texts matches_of(const std::string& pattern) {
  std::error_code ignored;
  if (std::filesystem::exists(pattern, ignored)) return {pattern};
  glob_t found{};
  Texts paths{pattern};
  if (glob(pattern.c_str(), 0, nullptr, &found) == 0) paths.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  return paths;
}

class ProjectReader {
 public:
  explicit ProjectReader(ProjectFile& file) : file_(file), folder_(std::filesystem::path(file.path).parent_path()) {}

  void read(const toml::table& top) {
    file_.certificates = from_here("certs");
    file_.report = from_here("report.html");
    for (const auto& [key, node] : top) read_top(key, node);
    if (file_.sources.empty()) throw file_.error_at({}, "there are no sources: write sources = [\"FILE.c\", ...]");
    std::ranges::sort(file_.tables, {}, &FunctionTable::name);
  }

 private:
  [[nodiscard]] UsageError error(const toml::node& node, const std::string& message) const {
    return file_.error_at(position_of(node.source()), message);
  }

  [[nodiscard]] std::string from_here(const std::string& path) const {
    return (folder_ / path).lexically_normal().string();
  }

  [[nodiscard]] std::string text(const toml::key& key, const toml::node& node) const {
    if (!node.is_string() || node.as_string()->get().empty())
      throw error(node, fmt::format("`{}` takes a text, in quotes", key.str()));
    return node.as_string()->get();
  }

  [[nodiscard]] Texts texts(const toml::key& key, const toml::node& node) const {
    if (!node.is_array()) return {text(key, node)};
    Texts all;
    for (const toml::node& entry : *node.as_array()) all.push_back(text(key, entry));
    return all;
  }

  // TOML has made a number a double. Its shortest spelling is the one that was written, to 15 digits at least.
  [[nodiscard]] std::string spelling(const toml::key& key, const toml::node& node) const {
    if (node.is_integer()) return std::to_string(node.as_integer()->get());
    if (node.is_floating_point()) return fmt::format("{}", node.as_floating_point()->get());
    if (node.is_string()) return node.as_string()->get();
    if (node.is_boolean() && key == "just-enough") return node.as_boolean()->get() ? "true" : "false";
    throw error(node, fmt::format("`{}` takes a number, or a text in quotes", key.str()));
  }

  // A table is for an option of the form NAME=VALUE. TOML reads the name `s.x` as one table inside another.
  void add_values(const toml::key& key, const toml::node& node, const std::string& name, Settings& settings) const {
    if (const toml::table* table = node.as_table()) {
      for (const auto& [part, value] : *table) {
        add_values(key, value, name + (name.empty() ? "" : ".") + std::string(part.str()), settings);
      }
    } else if (const toml::array* list = node.as_array()) {
      for (const toml::node& entry : *list) add_values(key, entry, name, settings);
    } else {
      settings.push_back(
          {std::string(key.str()), name + (name.empty() ? "" : "=") + spelling(key, node), position_of(node.source())});
    }
  }

  void add_setting(const toml::key& key, const toml::node& node, std::string_view others, Settings& settings) const {
    const Texts options = setting_names();
    if (key == "ranges" || std::ranges::count(options, key.str()) > 0) return add_values(key, node, "", settings);
    std::string known(others);
    for (const std::string& option : options) known += ", " + option;
    throw file_.error_at(position_of(key.source()),
                         fmt::format("unknown key `{}`; here there are: {}", key.str(), known));
  }

  // The folders in flags are from the project file too.
  void read_flags(const toml::key& key, const toml::node& node) {
    const std::optional<Texts> words = node.is_array() ? texts(key, node) : split_words(text(key, node));
    if (!words) throw error(node, "a quotation in `flags` is not closed");
    file_.flags = frontend::c::with_paths_from(folder_.string(), *words);
    try {
      frontend::c::sort_flags(file_.flags, true);
    } catch (const std::runtime_error& fault) {
      throw error(node, fault.what());
    }
  }

  void read_sources(const toml::key& key, const toml::node& node) {
    for (const std::string& pattern : texts(key, node)) {
      for (const std::string& path : matches_of(from_here(pattern))) {
        std::error_code ignored;
        if (!std::filesystem::exists(path, ignored)) throw error(node, fmt::format("there is no file `{}`", path));
        if (std::ranges::count(file_.sources, path) == 0) file_.sources.push_back(path);
      }
    }
  }

  void read_top(const toml::key& key, const toml::node& node) {
    if (key == "sources") {
      read_sources(key, node);
    } else if (key == "flags") {
      read_flags(key, node);
    } else if (key == "only") {
      file_.only = texts(key, node);
    } else if (key == "database") {
      file_.database = from_here(text(key, node));
    } else if (key == "certificates") {
      file_.certificates = from_here(text(key, node));
    } else if (key == "report") {
      file_.report = from_here(text(key, node));
    } else if (key == "function") {
      if (!node.is_table()) throw error(node, "write [function.NAME], with the function's name");
      for (const auto& [name, table] : *node.as_table()) read_function(name, table);
    } else {
      add_setting(key, node, "sources, database, flags, only, certificates, report, function, ranges", file_.settings);
    }
  }

  void read_also(const toml::node& node, FunctionTable& table) const {
    if (!node.is_array_of_tables()) throw error(node, fmt::format("write [[function.{}.also]]", table.name));
    for (const toml::node& entry : *node.as_array()) {
      Settings& settings = table.also.emplace_back();
      for (const auto& [key, value] : *entry.as_table()) add_setting(key, value, "ranges", settings);
    }
  }

  void read_function(const toml::key& name, const toml::node& node) {
    if (!node.is_table()) throw error(node, "write [function.NAME], with the function's name");
    FunctionTable table{std::string(name.str()), position_of(name.source())};
    for (const auto& [key, value] : *node.as_table()) {
      if (key == "also") {
        read_also(value, table);
      } else if (key == "skip") {
        if (!value.is_boolean()) throw error(value, "`skip` takes true or false");
        table.skip = value.as_boolean()->get();
      } else if (value.is_table() && !value.as_table()->is_inline() &&
                 std::ranges::count(setting_names(), key.str()) == 0) {
        throw error(value, fmt::format("unknown key `{1}`; for one output, write [function.\"{0}.{1}\"]", table.name,
                                       key.str()));
      } else {
        add_setting(key, value, "ranges, skip, also", table.settings);
      }
    }
    const auto is_requirement = [](const Setting& setting) { return setting.key == "require"; };
    if (table.skip && (!table.also.empty() || std::ranges::any_of(table.settings, is_requirement))) {
      throw file_.error_at(table.position, "nothing would check what this table asks for, since it has `skip`");
    }
    file_.tables.push_back(std::move(table));
  }

  ProjectFile& file_;
  std::filesystem::path folder_;
};

}  // namespace

UsageError ProjectFile::error_at(frontend::Position position, const std::string& message) const {
  return UsageError(place(path, position) + ": " + message);
}

ProjectFile read_project_file(const std::string& path, const checker::Limits& limits) {
  ProjectFile file;
  file.path = path;
  try {
    ProjectReader(file).read(toml::parse(read_text(path, limits)));
  } catch (const toml::parse_error& error) {
    throw file.error_at(position_of(error.source()), std::string(error.description()));
  } catch (const frontend::Refusal& refusal) {
    throw file.error_at({}, refusal.what());
  }
  return file;
}

}  // namespace fpcert::cli
