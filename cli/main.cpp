// The fpcert command.
#include "cli/arguments.hpp"
#include "cli/pages.hpp"

int main(int argc, char** argv) {
  fpcert::cli::avoid_page_faults();
  return fpcert::cli::run(argc, argv);
}
