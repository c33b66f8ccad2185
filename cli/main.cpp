// The fpcert command.
#include "cli/arguments.hpp"
#include "cli/heap.hpp"

int main(int argc, char** argv) {
  fpcert::cli::prefer_huge_pages();
  return fpcert::cli::run(argc, argv);
}
