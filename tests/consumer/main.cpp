// Controls a plant of its own with a saved session, and prints each state, target and input.
#include <directloop/controller.h>

#include <array>
#include <cmath>
#include <cstdio>

int main(int argc, char** argv) try {
    auto controller = directloop::Controller::load(argc > 1 ? argv[1] : "sine.dls");
    std::array state{0.0};
    for (int step = 0; step < 100; ++step) {
        const double target = step < 50 ? 1.0 : -0.5;
        const double input = controller.step(state, target).input;
        std::printf("%.17g %.17g %.17g\n", state[0], target, input);
        state[0] = 0.5 * std::sin(state[0]) + input + 0.2 * std::sin(input);
    }
} catch (const directloop::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
