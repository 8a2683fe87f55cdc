// Prints a model, for pipelines that need one to start.
#include "tests/support/tiny_network.h"

#include <iostream>

int main() { return std::cout << gaussianpsf::test::TinyNetwork().Onnx() << std::flush ? 0 : 1; }
