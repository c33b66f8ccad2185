// Holds certificates against a project file.
#pragma once

#include <optional>
#include <string>

#include "cli/examination.hpp"
#include "cli/project/project.hpp"

namespace fpcert::cli {

// The certificates must be the ones that the project asks for, one for one. With `partial`, others are not looked at.
Examination examine_project(const Project& project, bool partial);

// The verdict on the job's certificate, if that is there, check would accept it, and what it says that its
// translation assumes is still so.
std::optional<checker::Verdict> valid_certificate(const Job& job);

}  // namespace fpcert::cli
