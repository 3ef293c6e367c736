#include "core/base/files.h"
#include "core/base/random.h"
#include "tests/core/table_fixtures.h"
#include "tests/fuzz/soundness.h"

#include <set>

using namespace dl;
using namespace dl::test;

class MutatedFilesTest : public QObject {
    Q_OBJECT

    static void mutate(std::string& bytes, Random& random) {
        // Headers decide the most, so half of all changes go near the start.
        const std::size_t place =
            random.below(random.below(2) == 0 ? bytes.size() : std::min<std::size_t>(bytes.size(), 400));
        const std::size_t kind = random.below(10);
        if (kind < 4) {
            bytes[place] = static_cast<char>(random.next());
        } else if (kind < 7) {
            bytes[place / 4 * 4] = static_cast<char>(random.below(20));
        } else if (kind == 7) {
            bytes.replace(place / 4 * 4, 4, random.below(2) == 0 ? "\xFF\xFF\xFF\x7F" : "9999");
        } else if (kind == 8) {
            bytes.insert(place, bytes.substr(random.below(bytes.size()), 8 * random.below(8)));
        } else {
            bytes.resize(place + 1);
        }
    }

private slots:
    void giveATableOrARefusal_data() {
        QTest::addColumn<QString>("file");
        for (const char* file : {"objects_v6.mat", "objects_v73.mat", "numpy_fields.npy",
                                 "octave_wrappers.txt", "iddata_object.mat", "modelica_res.mat",
                                 "octave_v4.mat", "octave_types.txt", "numpy_matrix.npy", "numpy_types.npz",
                                 "marlin_m105.txt", "wincc_long.csv", "plc_millitm.csv"}) {
            QTest::newRow(file) << file;
        }
    }

    void giveATableOrARefusal() {
        QFETCH(QString, file);
        const bool isText = file.endsWith(".csv") || file.endsWith(".txt");
        const std::string original =
            readFile(labFile(file.toStdString()), SIZE_MAX).substr(0, isText ? 3000 : SIZE_MAX);
        Random random(14);
        std::set<Reading> reached;
        for (int trial = 0; trial < 400; ++trial) {
            std::string bytes = original;
            for (std::size_t changes = 1 + random.below(4); changes > 0; --changes) {
                mutate(bytes, random);
            }
            try {
                reached.insert(readSoundly(bytes));
            } catch (const std::exception& error) {
                QFAIL(qPrintable(QString("Trial %1: %2").arg(trial).arg(error.what())));
            }
        }
        QVERIFY2(reached.size() > 1, "The changes were all fatal, or all harmless.");
    }
};

DL_TEST_SUITE(MutatedFilesTest)
#include "mutated_files_test.moc"
