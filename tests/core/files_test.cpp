#include "core/base/files.h"
#include "core/settings/scenario.h"
#include "tests/core/table_fixtures.h"
#include "tests/support/scenarios.h"

#include <fcntl.h>
#include <unistd.h>

#include <ostream>

using namespace dl;
using namespace dl::test;

class FilesTest : public QObject {
    Q_OBJECT

    using Rights = std::filesystem::perms;

    static void save(const std::filesystem::path& path, const char* text) {
        writeFile(path, [text](std::ostream& out) { out << text; });
    }

private slots:
    void anOpenFileIsWrittenToAndNotReplaced() {
        const FixtureFolder folder;
        const int log = ::open((folder / "log").c_str(), O_WRONLY | O_CREAT, 0600);
        QCOMPARE(::write(log, "a", 1), 1);
        save("/dev/fd/" + std::to_string(log), "b");
        QCOMPARE(::write(log, "c", 1), 1);
        ::close(log);
        QCOMPARE(readText(folder / "log"), "abc");
        DL_VERIFY_CONTAINS(refusal([] { save("/dev/full", "x"); }), "No space left");
    }

    void linksAreFollowedAndKept() {
        const FixtureFolder folder;
        std::filesystem::create_symlink("new.csv", folder / "link");
        save(folder / "link", "1");
        QVERIFY(std::filesystem::is_symlink(folder / "link"));
        QCOMPARE(readText(folder / "new.csv"), "1");
        std::filesystem::create_symlink("loop", folder / "loop");
        DL_VERIFY_CONTAINS(refusal([&] { save(folder / "loop", "1"); }), "symbolic links");
    }

    void theDraftOfAPrivateFileIsPrivate() {
        const FixtureFolder folder;
        const Rights rights = Rights::owner_read | Rights::owner_write | Rights::group_read;
        save(folder / "secret", "old");
        std::filesystem::permissions(folder / "secret", rights);
        std::vector<Rights> seen;
        writeFile(folder / "secret", [&](std::ostream&) {
            for (const auto& entry : std::filesystem::directory_iterator(folder / "")) {
                seen.push_back(entry.status().permissions() & ~rights);
            }
        });
        QVERIFY(seen == std::vector(2, Rights::none));
        QVERIFY(std::filesystem::status(folder / "secret").permissions() == rights);
    }

    void aScenarioBehindALinkFindsItsData() {
        const FixtureFolder folder;
        std::filesystem::create_directories(folder / "lab/runs");
        std::filesystem::create_directory_symlink("lab/runs", folder / "link");
        save(folder / "data.csv", "other");
        save(folder / "lab/data.csv", "meant");
        save(folder / "lab/runs/a.json", R"({"data.file": "../data.csv"})");
        const auto dataOf = [&](const char* scenario) {
            return readText(loadScenario(folder / scenario).texts(Key::DataFile).at(0));
        };
        QCOMPARE(dataOf("link/a.json"), "meant");
        saveScenario(Settings().with(Key::DataFile, Texts{folder / "data.csv"}), folder / "link/b.json");
        QCOMPARE(dataOf("link/b.json"), "other");
        QCOMPARE(dataOf("lab/runs/b.json"), "other");
    }

    void aScenarioKeepsAnyFileName() {
        for (const std::string name : {"/H\xF6he\x80.csv", "/Höhe.csv", "/\uEFF6.csv"}) {
            const Settings settings = Settings().with(Key::DataFile, Texts{name});
            QCOMPARE(parseScenario(scenarioText(settings)).texts(Key::DataFile), Texts{name});
        }
    }
};

DL_TEST_SUITE(FilesTest)
#include "files_test.moc"
