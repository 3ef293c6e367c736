#include "app/cli/subcommands.h"

#include "app/cli/json_answer.h"
#include "app/report/report_pdf.h"
#include "core/base/files.h"
#include "plants/registry.h"
#include "widgets/look/symbol_text.h"

#include <QApplication>

namespace dl {
namespace {

/// Widgets that are never shown, so that no display is needed or touched.
class UnseenApplication {
public:
    UnseenApplication() {
        if (QApplication::instance() == nullptr) {
            application_.emplace(count_, arguments_.data());
            Theme::instance().setLook({});
        }
    }

private:
    std::array<std::string, 3> words_{"directloop", "-platform", "offscreen"};
    std::array<char*, 4> arguments_{words_[0].data(), words_[1].data(), words_[2].data(), nullptr};
    int count_ = 3;
    std::optional<QApplication> application_;
};

std::string reportNameOf(const Source& source, const ModelStage& stage) {
    return !source.example.empty() ? source.example
           : !source.file.empty()  ? source.file.stem().string()
                                   : stage.plant->name;
}

} // namespace

ExitStatus pdfReportCommand(const Invocation& invocation, const Streams& streams) {
    Progress progress;
    const LabReport report = gatherLabReport(openAndTell(invocation, streams), makePlant, progress);
    const UnseenApplication application;
    const PdfFile pdf =
        reportAsPdf(report, qText(reportNameOf(invocation.source, report.session.simulation.study())));
    writeFile(invocation.out, [&](std::ostream& out) { out.write(pdf.bytes.constData(), pdf.bytes.size()); });
    print({{"report", invocation.out.string()},
           {"pages", pdf.pages},
           {"verdict", nameOf(report.verdict.verdict)}},
          streams);
    return ExitStatus::Done;
}

} // namespace dl
