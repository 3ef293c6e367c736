#include "core/settings/reference_page.h"

#include "core/base/text.h"
#include "core/settings/value.h"

#include <map>

namespace dl {
namespace {

std::string defaultCell(const Setting& row) {
    const auto shown = [](const Value& value) {
        return textOf(value).empty() ? "empty" : "`" + textOf(value) + "`";
    };
    return shown(row.fallback) + (row.paperFallback ? "; paper: " + shown(*row.paperFallback) : "") +
           (row.earlierFallback ? "; defaults " + std::string(row.earlierDefaults > 1 ? "up to " : "") +
                                      std::to_string(row.earlierDefaults) + ": " + shown(*row.earlierFallback)
                                : "");
}

std::string escapedMarkdown(std::string_view text) {
    std::string plain;
    for (const char letter : text) {
        plain += letter == '*' ? "\\*" : std::string(1, letter);
    }
    return plain;
}

} // namespace

std::string settingsPage() {
    const std::map<Key, std::string> headings{{Key::Preset, "General"},
                                              {Key::PlantName, "Plant"},
                                              {Key::DataSamples, "Generated data"},
                                              {Key::DataFile, "Data files"},
                                              {Key::Observer, "Model and observer"},
                                              {Key::OutputMin, "Requirements"},
                                              {Key::TuningJitter, "Tuning"},
                                              {Key::Sigma, "Stability"},
                                              {Key::ControllerKind, "Controller"},
                                              {Key::PidGain, "Your own PID"},
                                              {Key::GainEstimator, "Estimation"},
                                              {Key::ReferenceKind, "Reference"},
                                              {Key::RunSteps, "Run"},
                                              {Key::RigSafeInput, "Rig"}};
    std::string page = "# Settings\n\n"
                       "`directloop settings` prints this page from the program's own table. Each key works "
                       "in a scenario and with\n"
                       "`--set`. A *live* setting can change during a run; any other starts the run again. "
                       "σ, γ_Δ, r̄, β, the kernel\n"
                       "width and the margins are in scaled units, and all else is physical.\n";
    for (const Setting& row : catalog()) {
        if (const auto heading = headings.find(row.key); heading != headings.end()) {
            page +=
                "\n## " + heading->second + "\n\n| Key | Default | Accepts | Meaning |\n|---|---|---|---|\n";
        }
        page += "| `" + row.name + "`" + (row.symbol.empty() ? "" : " " + row.symbol) + " | " +
                defaultCell(row) + " | " + ruleOf(row) + " | " + escapedMarkdown(row.help) +
                (row.change == Change::Live ? " *Live.*" : "") + " |\n";
    }
    return page;
}

} // namespace dl
