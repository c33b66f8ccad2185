// The fpcert command.
#include "cli/arguments.hpp"

int main(int argc, char** argv) { return fpcert::cli::run(argc, argv); }
