#include "app/cli/output_guard.h"

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/session/session_file.h"

namespace dl {

void protectInputs(const Invocation& invocation, const Settings& settings) {
    const auto same = [](const std::filesystem::path& first, const std::filesystem::path& second) {
        std::error_code absent;
        return std::filesystem::equivalent(first, second, absent);
    };
    const std::array<std::pair<const char*, const std::filesystem::path*>, 4> outputs{
        {{"--save", &invocation.save},
         {"--trace", &invocation.trace},
         {"--training-trace", &invocation.trainingTrace},
         {"--out", &invocation.out}}};
    for (const auto& [flag, named] : outputs) {
        const std::filesystem::path* output = named;
        // Saving a session over itself is how it is carried on.
        const bool carriesOn = output == &invocation.save && isSessionFile(invocation.source.file);
        const auto isOutput = [&](const std::string& data) { return same(*output, data); };
        if ((!carriesOn && same(*output, invocation.source.file)) ||
            (invocation.rig.protocol->isSimulated() && same(*output, invocation.rig.port)) ||
            std::ranges::any_of(settings.texts(Key::DataFile), isOutput) ||
            std::ranges::any_of(settings.texts(Key::ValidationFile), isOutput)) {
            throw InputError("Will not write over " + output->string() + ": it is an input of this command.");
        }
    }
    for (const auto* first = outputs.begin(); first != outputs.end(); ++first) {
        for (const auto* second = first + 1; second != outputs.end(); ++second) {
            if (first->second->empty() || second->second->empty()) {
                continue;
            }
            const std::filesystem::path target = writeTarget(*first->second);
            std::error_code absent;
            if ((target == writeTarget(*second->second) || same(target, *second->second)) &&
                !std::filesystem::is_character_file(target, absent)) {
                throw InputError(std::string(first->first) + " and " + second->first + " both name " +
                                 second->second->string() + ". Give each a file of its own.");
            }
        }
    }
}

} // namespace dl
