#include "tests/support/suite.h"

#include "core/base/error.h"

#include <map>

namespace dl::test {
namespace {

std::map<std::string, SuiteFactory>& suites() {
    static std::map<std::string, SuiteFactory> all;
    return all;
}

} // namespace

bool registerSuite(const char* file, SuiteFactory factory) {
    return suites().emplace(std::filesystem::path(file).stem().string(), factory).second;
}

int runSuites(QStringList arguments) {
    if (arguments.size() > 1) {
        const auto suite = suites().find(arguments.takeAt(1).toStdString());
        if (suite == suites().end()) {
            qCritical("There is no such suite.");
            return 1;
        }
        return QTest::qExec(suite->second().get(), arguments);
    }
    int failures = 0;
    for (const auto& [name, factory] : suites()) {
        failures += QTest::qExec(factory().get(), arguments);
    }
    return failures == 0 ? 0 : 1;
}

std::filesystem::path sourcePath(const std::filesystem::path& relative) {
    return DL_SOURCE_DIR / relative;
}

std::filesystem::path measurementPath(const std::filesystem::path& name) {
    const std::string folder =
        qEnvironmentVariable("DIRECTLOOP_MEASUREMENTS", "../shared/data").toStdString();
    return (sourcePath(folder) / name).lexically_normal();
}

QString refusal(const std::function<void()>& action) {
    try {
        action();
    } catch (const InputError& error) {
        return QString::fromUtf8(error.what());
    }
    return {};
}

} // namespace dl::test
