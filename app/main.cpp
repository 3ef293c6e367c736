#include "app/cli/command_line.h"
#include "core/base/error.h"

#include <iostream>

int main(int argc, char** argv) {
    try {
        const dl::Invocation invocation = dl::parseCommandLine(dl::Texts(argv + 1, argv + argc));
        return static_cast<int>(dl::runSubcommand(invocation, {std::cin, std::cout, std::cerr}));
    } catch (const std::exception& error) {
        std::cerr << "directloop: " << error.what() << '\n';
        return static_cast<int>(dl::ExitStatus::BadInput);
    }
}
