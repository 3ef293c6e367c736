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
    for (const std::filesystem::path* output : {&invocation.trace, &invocation.save, &invocation.out}) {
        // Saving a session over itself is how it is carried on.
        const bool carriesOn = output == &invocation.save && isSessionFile(invocation.source.file);
        if ((!carriesOn && same(*output, invocation.source.file)) ||
            std::ranges::any_of(settings.texts(Key::DataFile),
                                [&](const std::string& data) { return same(*output, data); })) {
            throw InputError("Will not write over " + output->string() + ": it is an input of this command.");
        }
    }
    if (!invocation.trace.empty() && !invocation.save.empty()) {
        const std::filesystem::path trace = writeTarget(invocation.trace);
        std::error_code absent;
        if ((trace == writeTarget(invocation.save) || same(trace, invocation.save)) &&
            !std::filesystem::is_character_file(trace, absent)) {
            throw InputError("--save and --trace both name " + invocation.trace.string() +
                             ". Give each a file of its own.");
        }
    }
}

} // namespace dl
