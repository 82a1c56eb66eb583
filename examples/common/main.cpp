// A program of ranks.hpp, in one process.
#include "ranks.hpp"

int main(int argc, char** argv) { return example::run_on_ranks(argc, argv, example::Ranks()); }
