#include "cenote/tools/cli/command_line.hpp"

int main(int argc, char** argv) { return cenote::run_command_line({argv + 1, argv + argc}); }
