// Lets many Qt Test suites share one program: `model_tests text_reader_test [Qt Test options]`.
#pragma once

#include <QObject>
#include <QTest>

#include <filesystem>
#include <memory>

namespace dl::test {

using SuiteFactory = std::unique_ptr<QObject> (*)();

/// The suite takes the name of its file.
bool registerSuite(const char* file, SuiteFactory factory);

/// Runs the suite named by the first argument, or all of them.
int runSuites(QStringList arguments);

/// A path below the top of the source tree.
std::filesystem::path sourcePath(const std::filesystem::path& relative);

/// A public measurement file. These are not part of the project, so a test skips when one is absent.
std::filesystem::path measurementPath(const std::filesystem::path& name);

/// The message of the InputError that `action` throws, or an empty string when it throws none.
QString refusal(const std::function<void()>& action);

} // namespace dl::test

#define DL_TEST_SUITE(Suite)                                                                                 \
    const bool registered##Suite = dl::test::registerSuite(                                                  \
        __FILE__, []() -> std::unique_ptr<QObject> { return std::make_unique<Suite>(); });

#define DL_VERIFY_CONTAINS(text, part)                                                                       \
    do {                                                                                                     \
        const QString& wholeText = (text);                                                                   \
        QVERIFY2(wholeText.contains(part), qPrintable("The text is: " + wholeText));                         \
    } while (false)

#define DL_VERIFY_NEAR(actual, expected, tolerance)                                                          \
    do {                                                                                                     \
        const double actualValue = (actual);                                                                 \
        const double expectedValue = (expected);                                                             \
        QVERIFY2(std::abs(actualValue - expectedValue) <= (tolerance),                                       \
                 qPrintable(QString::asprintf("%.17g is not %.17g", actualValue, expectedValue)));           \
    } while (false)

#define DL_NEED_MEASUREMENTS()                                                                               \
    do {                                                                                                     \
        if (!std::filesystem::exists(dl::test::measurementPath("tank2.csv"))) {                              \
            QSKIP("The public measurement files are absent.");                                               \
        }                                                                                                    \
    } while (false)
